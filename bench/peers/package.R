# Prints the seconds of `amcr()` on two matrices, and the gigabytes that it adds to the peak.
arguments <- commandArgs(TRUE)
read <- function(path) {
  values <- readBin(path, "double", file.size(path) / 8)
  dim(values) <- c(as.integer(arguments[3]), length(values) / as.integer(arguments[3]))
  values
}
peak <- function() {
  line <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("[^0-9]", "", line)) * 1024e-9
}
x <- read(arguments[1])
y <- read(arguments[2])
library(amcr)
before <- peak()
seconds <- system.time(fit <- suppressWarnings(amcr(x, y, threads = 1)))[["elapsed"]]
cat(seconds, peak() - before, nrow(fit$coefficients))
