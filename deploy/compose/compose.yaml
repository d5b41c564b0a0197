# A coordinator and any number of workers on one Docker host. In this folder,
#
#   docker compose up --scale worker=3
#
# fits the example into a volume. For your own data, set:
#
#   AMCR_INPUTS   the folder with the input files, which the coordinator sees as /inputs
#   AMCR_FIT      flags for `amcr fit`, such as --x /inputs/1.pgen /inputs/2.pgen --y /inputs/y.tsv
#                 (no pattern is expanded)
#   AMCR_RESULTS  an existing folder for the results
#   AMCR_USER     "$(id -u):$(id -g)", to read the one and write the other as yourself

x-amcr: &amcr
  image: ${AMCR_IMAGE:-amcr}
  user: ${AMCR_USER:-65532:65532}
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Bounded, so that nothing restarts for ever. A coordinator that restarts resumes.
  restart: on-failure:5

services:
  coordinator:
    <<: *amcr
    command: >-
      fit ${AMCR_FIT:---x /inputs/x.tsv --y /inputs/y.tsv} --out /results
      --listen [::]:7070 --key /key/job.key --wait 300 --linger 20
    volumes:
      - ${AMCR_INPUTS:-../../examples}:/inputs:ro
      - ${AMCR_RESULTS:-results}:/results
      - key:/key

  worker:
    <<: *amcr
    command: >-
      worker --connect coordinator:7070 --key /key/job.key --wait 60
      --threads ${AMCR_THREADS:-2}
    volumes:
      - key:/key:ro

networks:
  default:
    internal: true

volumes:
  results:
  # The coordinator makes the key here. It is never on a disk, and goes with the last container.
  key:
    driver_opts:
      type: tmpfs
      device: tmpfs
      o: size=1m,mode=1777
