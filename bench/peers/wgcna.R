# Prints the seconds that WGCNA takes to find modules in Y, without reading, and writes them.
# Rscript wgcna.R Y.tsv MODULES.tsv
suppressMessages(library(WGCNA))
paths <- commandArgs(TRUE)
y <- as.matrix(read.delim(paths[1], row.names = 1, check.names = FALSE))
seconds <- system.time(
  found <- blockwiseModules(y, power = 12, networkType = "signed", numericLabels = TRUE, nThreads = 1)
)[["elapsed"]]
modules <- data.frame(response = colnames(y), module = found$colors)
write.table(modules[modules$module > 0, ], paths[2], sep = "\t", quote = FALSE, row.names = FALSE)
cat(seconds, "\n")
