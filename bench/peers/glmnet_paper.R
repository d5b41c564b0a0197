# The tuned paper preset, composed from glmnet's paths. Prints the seconds that Step 1 and the
# whole fit took, without reading or writing, and saves the supports of B after each.
# Rscript glmnet_paper.R X.tsv Y.tsv OUT_DIR
suppressMessages(library(glmnet))
args <- commandArgs(TRUE)
centred <- function(path) scale(as.matrix(read.delim(path, row.names = 1)), scale = FALSE)
x <- centred(args[1]); y <- centred(args[2])
n <- nrow(x); p <- ncol(x); q <- ncol(y)
grid <- 10^(3 - 0:18 / 3)
glmnet.control(fdev = 0, devmax = 1)

# Minimises |target - z b|^2 + lambda |b| at each lambda. glmnet warns when dfmax ends a path.
path <- function(z, target, lambdas, ...) suppressWarnings(
  glmnet(z, target, lambda = lambdas / (2 * n), standardize = FALSE, intercept = FALSE, ...))
bic <- function(fit) n * log(pmax(1 - fit$dev.ratio, 1e-8)) + fit$df * log(n)

pooled_lasso <- function(z, targets, on_itself) {
  fits <- lapply(1:q, function(k) {
    fit <- path(z, targets[, k], grid, dfmax = n %/% 4, exclude = if (on_itself) k)
    within <- sum(cumsum(fit$df > n %/% 4) == 0)
    list(beta = fit$beta, bic = bic(fit), at = pmin(seq_along(grid), max(within, 1)))
  })
  best <- which.min(Reduce(`+`, lapply(fits, function(fit) fit$bic[fit$at])))
  sapply(fits, function(fit) fit$beta[, fit$at[best]])
}

start <- Sys.time()
beta0 <- pooled_lasso(x, y, FALSE)
residuals <- y - x %*% beta0
initial <- rbind(beta0, pooled_lasso(residuals, residuals, TRUE))
step_1 <- difftime(Sys.time(), start, units = "secs")

# Along a diagonal of the grid the two penalties keep their ratio, so it is one path. The weights go
# into the columns, and the column of zeros meets glmnet's minimum of two.
z <- cbind(x, residuals)
diagonal <- function(k, offset) {
  on <- which(initial[, k] != 0)
  rows <- max(1, 1 - offset):min(19, 19 - offset)
  scales <- abs(initial[on, k]) * ifelse(on > p, 10^(offset / 3), 1)
  fit <- path(cbind(z[, on, drop = FALSE] * rep(scales, each = n), 0), y[, k], grid[rows])
  list(fit = fit, on = on, rows = rows)
}
fitted <- which(colSums(initial != 0) > 0)
criterion <- matrix(0, 19, 19)
for (k in fitted) for (offset in -18:18) {
  solved <- diagonal(k, offset)
  points <- cbind(solved$rows, solved$rows + offset)
  criterion[points] <- criterion[points] + bic(solved$fit)
}
best <- arrayInd(which.min(t(criterion)), c(19, 19))[2:1]
selected <- matrix(FALSE, p + q, q)
for (k in fitted) {
  solved <- diagonal(k, best[2] - best[1])
  selected[solved$on, k] <- solved$fit$beta[seq_along(solved$on), match(best[1], solved$rows)] != 0
}
cat(step_1, difftime(Sys.time(), start, units = "secs"), "\n")

save_support <- function(support, name) {
  at <- which(support, arr.ind = TRUE)
  table <- data.frame(covariate = colnames(x)[at[, 1]], response = colnames(y)[at[, 2]])
  write.table(table, file.path(args[3], name), sep = "\t", quote = FALSE, row.names = FALSE)
}
save_support(beta0 != 0, "glmnet_sep.tsv")
save_support(selected[1:p, ], "glmnet_paper.tsv")
