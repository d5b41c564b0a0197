# Checks a fit by `amcr fit --method alt` with none of amcr's code: its Ω against R's glasso on its
# own residuals, its B against the KKT conditions, and both against an alternation written here.
# Rscript compare_alt.R X.tsv Y.tsv LAMBDA1,LAMBDA2 RESULTS_DIR [OUT_DIR]
# OUT_DIR gets the answer of that alternation, in tables shaped like amcr's.
library(glasso)
args <- commandArgs(TRUE)
centred <- function(path) scale(as.matrix(read.delim(path, row.names = 1, check.names = FALSE)), scale = FALSE)
x <- centred(args[1]); y <- centred(args[2]); lambda <- as.numeric(strsplit(args[3], ",")[[1]])
n <- nrow(x); p <- ncol(x); q <- ncol(y)

results <- function(file) read.delim(file.path(args[4], file), check.names = FALSE)
dense <- function(table, rows) {
  m <- matrix(0, length(rows), q, dimnames = list(rows, colnames(y)))
  m[as.matrix(table[1:2])] <- table[[3]]
  m
}
beta <- dense(results("coefficients.tsv"), colnames(x))
omega <- sweep(diag(q) - dense(results("gamma.tsv"), colnames(y)), 2, results("responses.tsv")$conditional_variance, "/")

omega_given <- function(b) glasso(crossprod(y - x %*% b) / n, lambda[2], penalize.diagonal = FALSE, thr = 1e-12)$wi

# Proximal gradient descent, so that it shares not even an algorithm with amcr's step for B.
gram <- 2 * crossprod(x) / n; products <- 2 * crossprod(x, y) / n
beta_given <- function(w, b) {
  step <- 1 / (norm(gram, "2") * norm(w, "2"))
  repeat {
    moved <- b + step * (products - gram %*% b) %*% w
    new <- sign(moved) * pmax(abs(moved) - step * lambda[1], 0)
    if (max(abs(new - b)) < 1e-12) return(new)
    b <- new
  }
}
theirs <- matrix(0, p, q)
repeat {
  previous <- theirs
  theirs <- beta_given(omega_given(theirs), theirs)
  if (max(abs(theirs - previous)) < 1e-10) break
}

pull <- (products - gram %*% beta) %*% omega
differences <- c(
  glasso = max(abs(omega - omega_given(beta))),
  kkt_of_b = max(ifelse(beta == 0, abs(pull) - lambda[1], abs(pull - lambda[1] * sign(beta)))),
  alternation = max(abs(beta - theirs))
)
edges <- sum(omega[upper.tri(omega)] != 0)
cat(sum(beta != 0), "coefficients,", edges, "edges;", sprintf("%s %.1e", names(differences), differences), "\n")
stopifnot(any(beta != 0), edges > 0, differences < 1e-6, (omega != 0) == (omega_given(beta) != 0))

if (!is.na(args[5])) {
  write_entries <- function(m, rows, header, file) {
    at <- which(m != 0, arr.ind = TRUE)
    table <- data.frame(rows[at[, 1]], colnames(y)[at[, 2]], m[at])
    write.table(table, file.path(args[5], file), quote = FALSE, sep = "\t", row.names = FALSE, col.names = header)
  }
  w <- omega_given(theirs)
  write_entries(theirs, colnames(x), c("covariate", "response", "beta"), "coefficients.tsv")
  write_entries(diag(q) - sweep(w, 2, diag(w), "/"), colnames(y), c("neighbour", "response", "gamma"), "gamma.tsv")
}
