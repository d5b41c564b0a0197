example_files <- system.file("extdata", c("x.tsv", "y.tsv"), package = "amcr")

read_table <- function(path, ...) read.delim(path, check.names = FALSE, ...)

x <- read_table(example_files[1], row.names = 1)
y <- read_table(example_files[2], row.names = 1)
expected <- amcr(example_files[1], example_files[2])

tables_of <- function(fit) Filter(is.data.frame, unclass(fit))

expect_same_tables <- function(fit, other) {
  testthat::expect_gt(nrow(fit$coefficients), 0)
  testthat::expect_identical(tables_of(fit), tables_of(other))
}

# The binary and the public data sets are no part of the package.
command <- function(...) {
  testthat::skip_if(Sys.getenv("AMCR") == "", "AMCR does not name the binary")
  testthat::expect_identical(system2(Sys.getenv("AMCR"), shQuote(c(...)), FALSE, FALSE), 0L)
}

# R's own reading of a number may be off in its last bit.
expect_tables_of_folder <- function(fit, folder) {
  tables <- setdiff(names(tables_of(fit)), "checks")
  testthat::expect_setequal(paste0(tables, ".tsv"), dir(folder, "[.]tsv$"))
  testthat::expect_gt(nrow(fit$coefficients), 0)
  for (name in tables) {
    types <- vapply(fit[[name]], class, "")
    path <- file.path(folder, paste0(name, ".tsv"))
    theirs <- read_table(path, colClasses = unname(types), na.strings = c("", "NA"))
    testthat::expect_equal(fit[[name]], theirs, tolerance = 1e-9, label = name)
  }
}
