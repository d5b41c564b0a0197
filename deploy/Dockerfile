# An image that holds one static binary and runs without root. In the project's root:
#
#   docker build -f deploy/Dockerfile -t amcr .
#
# prebuilt.Dockerfile makes the same image from a binary that you have, and pulls nothing.

ARG RUST_IMAGE=rust:1.95-bookworm

FROM ${RUST_IMAGE} AS build
WORKDIR /empty
WORKDIR /source
COPY . .
# Naming the target keeps the static flag away from procedural macros, which cannot take it.
RUN target="$(rustc --print host-tuple)" \
    && RUSTFLAGS='-C target-feature=+crt-static' \
        cargo build --release --locked --package amcr --target "$target" \
    && install -s "target/$target/release/amcr" /amcr

FROM scratch
COPY --from=build /amcr /amcr
# A new volume takes its owner from the folder that it is mounted on.
COPY --from=build --chown=65532:65532 /empty /results
USER 65532:65532
ENTRYPOINT ["/amcr"]
