# Writes susieR's inclusion probabilities and credible sets, with its defaults, for each file named.
# A file holds doubles: n, p, then y, then X by column.
for (path in commandArgs(trailingOnly = TRUE)) {
  values <- readBin(path, "double", file.size(path) / 8)
  n <- values[1]
  y <- values[2 + seq_len(n)]
  x <- matrix(values[-seq_len(2 + n)], n, values[2])
  fit <- susieR::susie(x, y)
  in_set <- seq_along(fit$pip) %in% unlist(fit$sets$cs)
  write.csv(data.frame(pip = fit$pip, in_set = in_set), paste0(path, ".csv"), row.names = FALSE)
}
