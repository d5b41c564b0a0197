# Test error of `amcr fit --tune cv` against one cv.glmnet per response, on the same random splits.
# Fails if amcr's is more than 1.02 times glmnet's.
# Rscript compare_prediction.R AMCR X.tsv Y.tsv TRAINING_SAMPLES SPLITS
suppressMessages(library(glmnet))
args <- commandArgs(TRUE)
read <- function(path) as.matrix(read.delim(path, row.names = 1, check.names = FALSE))
x <- read(args[2]); y <- read(args[3])[rownames(x), , drop = FALSE]

amcr <- function(...) stopifnot(system2(args[1], shQuote(c(..., "--quiet")), stdout = FALSE, stderr = FALSE) == 0)
saved <- function(values) {
  path <- tempfile()
  write.table(values, path, sep = "\t", quote = FALSE, col.names = NA)
  path
}

set.seed(1)
errors <- replicate(as.integer(args[5]), {
  train <- sample(nrow(x), as.integer(args[4]))
  fit <- tempfile(); predictions <- tempfile()
  amcr("fit", "--x", saved(x[train, ]), "--y", saved(y[train, , drop = FALSE]), "--out", fit, "--tune", "cv")
  amcr("predict", "--fit", fit, "--x", saved(x[-train, ]), "--out", predictions)
  ours <- read(predictions)[rownames(x)[-train], , drop = FALSE]
  theirs <- apply(y[train, , drop = FALSE], 2, function(response) {
    predict(cv.glmnet(x[train, ], response), x[-train, ], s = "lambda.min")
  })
  c(amcr = mean((y[-train, ] - ours)^2), glmnet = mean((y[-train, ] - theirs)^2))
})
means <- rowMeans(errors)
cat(sprintf("test error over %d splits: amcr %.4f, cv.glmnet %.4f, ratio %.3f\n", ncol(errors), means[1], means[2], means[1] / means[2]))
quit(status = as.integer(means[1] > 1.02 * means[2]))
