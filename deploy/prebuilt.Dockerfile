# The image of Dockerfile, from a static binary at ./amcr. In the project's root:
#
#   docker build -f deploy/prebuilt.Dockerfile -t amcr .
#
# It is not a target of that file, because Docker's classic builder cannot skip a stage.

FROM scratch AS build
WORKDIR /empty
COPY amcr /amcr

FROM scratch
COPY --from=build /amcr /amcr
# A new volume takes its owner from the folder that it is mounted on.
COPY --from=build --chown=65532:65532 /empty /results
USER 65532:65532
ENTRYPOINT ["/amcr"]
