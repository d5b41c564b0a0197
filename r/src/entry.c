// R looks for this name. Calling Rust from it also keeps the linker from dropping the library.

void R_init_amcr_extendr(void *dll);

void R_init_amcr(void *dll) {
    R_init_amcr_extendr(dll);
}
