# The object that a fit gives, and its way to and from a folder.

new_fit <- function(contents, factor_levels = NULL) {
  details <- contents$details
  fit <- c(lapply(contents$tables, list2DF), list(
    checks = frame_of_checks(details[["checks"]]),
    fixes = as.character(details[["fixes"]]),
    warnings = as.character(details[["warnings"]]),
    details = details
  ))
  # The snapshot is the files of a results folder, so later versions open it as they do that.
  structure(fit, class = "amcr", snapshot = contents$snapshot, factor_levels = factor_levels)
}

frame_of_checks <- function(checks) {
  each <- function(field) lapply(checks, function(check) as.character(check[[field]]))
  list2DF(list(
    code = as.character(each("code")), message = as.character(each("message")),
    samples = each("samples"), variables = each("variables")
  ))
}

snapshot_of <- function(fit) {
  attr(fit, "snapshot") %||% refuse("this is no fit that amcr() or amcr_load() gave")
}

as_path <- function(path) {
  if (!is.character(path) || length(path) != 1 || is.na(path)) {
    refuse("a path must be one string")
  }
  as_text(path.expand(path))
}

#' Results folders
#'
#' `amcr_save()` writes the folder that the command would, with its tables, network files and
#' `report.html`. `amcr_load()` opens one that it, the command or Python wrote.
#'
#' @param fit What [amcr()] gave.
#' @param folder Its path.
#' @param force Whether to replace another job's results.
#' @return `amcr_save()` gives the path invisibly, and `amcr_load()` a fit.
#' @examples
#' files <- system.file("extdata", c("x.tsv", "y.tsv"), package = "amcr")
#' folder <- amcr_save(amcr(files[1], files[2], threads = 2), tempfile())
#' dir(folder)
#' amcr_load(folder)
#' @export
amcr_save <- function(fit, folder, force = FALSE) {
  checked(.Call(wrap__fit_save, snapshot_of(fit), as_path(folder), isTRUE(force)))
  invisible(folder)
}

#' @rdname amcr_save
#' @export
amcr_load <- function(folder) {
  new_fit(checked(.Call(wrap__fit_load, as_path(folder))))
}

#' The coefficients of a fit
#'
#' @param object What [amcr()] gave.
#' @param ... Not used.
#' @return A sparse matrix with a row for each covariate and a column for each response. The
#'   intercepts are in `object$responses`.
#' @examples
#' files <- system.file("extdata", c("x.tsv", "y.tsv"), package = "amcr")
#' coef(amcr(files[1], files[2], threads = 2))[1:10, 1:5]
#' @importFrom stats coef
#' @export
coef.amcr <- function(object, ...) {
  labels <- list(object$covariates$covariate, object$responses$response)
  effects <- object$coefficients
  Matrix::sparseMatrix(
    match(effects$covariate, labels[[1]]), match(effects$response, labels[[2]]),
    x = effects$beta, dims = lengths(labels), dimnames = labels
  )
}

#' Predict the responses of new samples
#'
#' The prediction is from the covariates and any adjustment. The network plays no part.
#'
#' @inheritParams coef.amcr
#' @param newdata Their covariates, in any form that [amcr()] takes. Columns are found by name, or
#'   else by position.
#' @param adjust Their values of what the fit was adjusted for.
#' @param ... How to read them, as in [amcr()]: `missing`, `na_value`, `layer` and so on.
#' @param progress Whether to show progress.
#' @return A matrix with a row for each sample and a column for each response.
#' @examples
#' x <- read.delim(system.file("extdata", "x.tsv", package = "amcr"), row.names = 1)
#' y <- read.delim(system.file("extdata", "y.tsv", package = "amcr"), row.names = 1)
#' fit <- amcr(x[-(1:3), ], y[-(1:3), ], tune = "cv", threads = 2)
#' predict(fit, x[1:3, ])[, 1:4]
#' @importFrom stats predict
#' @export
predict.amcr <- function(object, newdata, adjust = NULL, ..., progress = interactive()) {
  if (missing(newdata)) {
    refuse("a fit does not keep its covariates\nhelp: give them as `newdata`")
  }
  x <- with_indicators(as_frame(newdata), attr(object, "factor_levels"), keeps_first = TRUE)
  settings <- translated(list(x = x, adjust = adjust, ...))
  call <- checked(.Call(wrap__start_prediction, snapshot_of(object), settings))
  predicted <- wait_for(call, progress)
  labels <- list(predicted$samples, predicted$responses)
  matrix(predicted$values, length(predicted$samples), dimnames = labels)
}

#' The network of a fit as an igraph
#'
#' @param x What [amcr()] gave.
#' @param ... Not used.
#' @return An undirected graph with a vertex for each response. The columns of `x$responses` and
#'   `x$edges` are its attributes, and so is any `module`.
#' @examples
#' if (requireNamespace("igraph", quietly = TRUE)) {
#'   files <- system.file("extdata", c("x.tsv", "y.tsv"), package = "amcr")
#'   igraph::as.igraph(amcr(files[1], files[2], threads = 2))
#' }
#' @exportS3Method igraph::as.igraph
as.igraph.amcr <- function(x, ...) { # nolint: object_name_linter.
  responses <- x$responses
  if (!is.null(x[["modules"]])) {
    responses$module <- x$modules$module[match(responses$response, x$modules$response)]
  }
  igraph::graph_from_data_frame(x$edges, directed = FALSE, vertices = responses)
}
