# Prints the seconds of huge's neighbourhood selection on Y, along its default path, without reading.
# Rscript huge_path.R Y.tsv
suppressMessages(library(huge))
y <- as.matrix(read.delim(commandArgs(TRUE)[1], row.names = 1))
cat(system.time(huge(y, method = "mb", verbose = FALSE))[["elapsed"]], "\n")
