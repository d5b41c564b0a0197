#' Print and summarise a fit
#'
#' `print()` gives the size of the fit and any checks that fired. `summary()` adds the covariates
#' that move the most responses, the strongest edges and the warnings.
#'
#' @param x,object What [amcr()] gave.
#' @param n How many rows of each table to show.
#' @param ... Not used.
#' @return `summary()` gives a list of class `summary.amcr`. `print()` gives its argument invisibly.
#' @examples
#' files <- system.file("extdata", c("x.tsv", "y.tsv"), package = "amcr")
#' fit <- amcr(files[1], files[2], threads = 2)
#' fit
#' summary(fit, n = 3)
#' @method print amcr
#' @export
print.amcr <- function(x, ...) {
  writeLines(overview(x))
  invisible(x)
}

#' @rdname print.amcr
#' @method summary amcr
#' @export
summary.amcr <- function(object, n = 5, ...) {
  leading <- function(table, size) {
    rows <- order(size, decreasing = TRUE)[seq_len(min(n, sum(size > 0)))]
    table[rows, , drop = FALSE]
  }
  covariates <- object$covariates[c("covariate", "responses")]
  structure(class = "summary.amcr", list(
    overview = overview(object),
    counts = unlist(object$details$counts),
    covariates = leading(covariates, covariates$responses),
    edges = leading(object$edges, abs(object$edges$partial_correlation)),
    warnings = object$warnings
  ))
}

#' @method print summary.amcr
#' @export
print.summary.amcr <- function(x, ...) {
  writeLines(x$overview)
  headings <- c(covariates = "Covariates that move the most responses:", edges = "Strongest edges:")
  for (table in names(headings)) {
    if (nrow(x[[table]]) > 0) {
      writeLines(c("", headings[[table]]))
      print(x[[table]], row.names = FALSE, digits = 3)
    }
  }
  if (length(x$warnings) > 0) {
    writeLines(c("", "Warnings:", strwrap(paste("-", x$warnings), exdent = 2)))
  }
  invisible(x)
}

overview <- function(fit) {
  details <- fit$details
  counts <- details$counts
  line <- function(template, ...) {
    numbers <- c(...)
    if (length(numbers) > 0) {
      do.call(sprintf, c(template, as.list(formatC(numbers, format = "d", big.mark = ","))))
    }
  }
  c(
    line(
      "aMCR fit of %s responses on %s covariates in %s samples",
      counts$responses_fitted, counts$covariates_fitted, details$n
    ),
    line("  coefficients: %s", counts$coefficients),
    line("  edges: %s", counts$edges),
    line("  pairs that pass the test: %s", details[["edge_tests"]]$passed),
    line("  modules: %s", counts[["modules"]]),
    line("  genes with a local effect: %s", details[["loci"]]$genes_passed),
    sprintf("  responses in: %s", details[["response_units"]]),
    sprintf("  fixed by: %s", fit$fixes),
    sprintf("  check fired, so findings may be false: %s", fit$checks$code)
  )
}
