# An image that holds one static binary and runs without root. In the project's root:
#
#   docker build -f deploy/Dockerfile -t amcr .
#
# With a static binary at ./amcr, add `--target prebuilt`: nothing is then pulled or compiled.

ARG RUST_IMAGE=rust:1.95-bookworm

FROM scratch AS folders
WORKDIR /empty

FROM scratch AS runtime
# A new volume takes its owner from the folder that it is mounted on.
COPY --from=folders --chown=65532:65532 /empty /results
USER 65532:65532
ENTRYPOINT ["/amcr"]

# Before the next stage, because Docker's classic builder runs every stage that precedes its target.
FROM runtime AS prebuilt
COPY amcr /amcr

FROM ${RUST_IMAGE} AS build
WORKDIR /source
COPY . .
# Naming the target keeps the static flag away from procedural macros, which cannot take it.
RUN target="$(rustc --print host-tuple)" \
    && RUSTFLAGS='-C target-feature=+crt-static' \
        cargo build --release --locked --package amcr --target "$target" \
    && install -s "target/$target/release/amcr" /amcr

FROM runtime
COPY --from=build /amcr /amcr
