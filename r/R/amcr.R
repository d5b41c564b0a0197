#' Fit covariates to responses, and find the network of the responses
#'
#' Estimates which covariates move which responses, and which responses depend on each other after
#' that, by Junhui Wang's aMCR: one adaptive Lasso for each response. The tables are those of the
#' command `amcr fit`. Each argument is its flag with underscores, and `NULL` is the flag's default.
#'
#' Rows are matched by name where both inputs have names, and otherwise by position. `NA` is
#' missing. An interrupt stops the job.
#'
#' Wrong data or settings give an error of class `amcr_input_error`, and a job that cannot be
#' finished one of class `amcr_job_error`. What was left out, filled in or guessed gives a warning
#' of class `amcr_warning`. Data that would make false findings give one of class
#' `amcr_check_warning` too, which has the check's `code`, `samples` and `variables`.
#'
#' @param x The covariates, such as genotypes: a matrix or data frame with one sample a row, a
#'   `SummarizedExperiment`, or the paths of one or more files. A factor becomes an indicator of
#'   each level but its first. Integers are packed, at two bits for a call.
#' @param y The responses, such as gene expression, likewise but without factors.
#' @param adjust Covariates to regress out of both, such as sex, batch and principal components.
#'   Factors and text are categories.
#' @param missing `"mean"` fills a missing value in, `"drop"` leaves its sample out, and `"error"`
#'   refuses it.
#' @param min_maf,min_mac Set aside the variants whose minor allele has a lower frequency, or fewer
#'   copies.
#' @param top_x,top_y Keep only so many variables: those with the largest median absolute deviation.
#' @param exclude_samples The IDs of samples to leave out, or the path of a file that lists them.
#' @param na_value Further codes for a missing value, such as -9.
#' @param haploid,vcf_field How haploid calls count, `"single"` or `"double"`, and the only field of
#'   a VCF to read: `"GT"`, `"DS"` or `"GP"`.
#' @param samples_in,labels,decimal,sheet What a file does not tell of itself: whether its samples
#'   are in `"rows"` or `"columns"`; whether it has names in `"both"`, the `"header"`, the first
#'   `"column"` or `"none"`; whether it has a decimal `"point"` or `"comma"`; and its sheet. Give
#'   one value for all, or some by name, as in `c(x = "rows", y = "columns")`.
#' @param layer The assay of a `SummarizedExperiment` or the layer of an `.h5ad` file, likewise.
#' @param x_positions,y_positions Where the variants and the genes lie: a `GRanges`, a path, or a
#'   data frame with names, a chromosome, and a position or a start, end and strand. By default they
#'   come from the data's files or `rowRanges`.
#' @param fix Apply the remedies that the checks call for.
#' @param strict Refuse the data if a check fires.
#' @param min_expressed Set aside the responses in which a smaller share of samples differs from the
#'   commonest value.
#' @param normalise Transform the responses: `"rank"`, `"counts"` or `"counts,rank"`.
#' @param categorical The names of adjusters whose numbers are labels.
#' @param ancestry,hidden Adjust for so many principal components of `x`, and of `y`. `hidden` may
#'   be `"auto"`.
#' @param related `"genotypes"`, each sample's donor or family, a square kinship matrix, or a path.
#' @param preset `"default"`, or `"paper"` for the paper's two steps.
#' @param method `"amcr"`, or one of the baselines `"sep"` and `"alt"`.
#' @param rule Whether an edge needs `"both"` responses to select each other, or `"either"`.
#' @param lambda,lambda_init Fixed penalties of Step 2 and of the paper's Step 1: two numbers each,
#'   for covariates and for neighbours. By default they are tuned.
#' @param rounds The most rounds of the default preset.
#' @param tune,folds `"ic"` selects few false entries. `"cv"` predicts better, by so many folds.
#' @param stability Fit so many half-samples too, and give the share of them that select each entry.
#' @param seed Draws the folds and the half-samples. `set.seed()` has no effect on a fit.
#' @param fdr Test every pair of responses, and list those that pass at this false discovery rate.
#' @param modules Find modules of responses: `TRUE`, or a resolution.
#' @param precision Estimate the precision matrix that has the network's zeros.
#' @param loci,window Test each gene's local effect, find its credible sets, and test the distant
#'   pairs. Local is within `window` bases of its start.
#' @param cis_only As `loci`, but a gene's covariates are only the variants in its window.
#' @param nominal As `loci`, and write the test of every variant in every window to `out`.
#' @param out,force A folder for the results, and whether they may replace another job's. A job that
#'   is stopped then goes on from where it was.
#' @param threads Threads for each worker. By default, all the cores.
#' @param workers Start so many worker processes on this machine.
#' @param listen,key Wait at this `"host:port"` for workers that hold the key in this file, which is
#'   created if it is missing. See [amcr_work()].
#' @param lease,tries,wait,linger The seconds after which a silent worker loses its shards, the
#'   failures of one shard that end the job, the seconds to go on without any worker, and those to
#'   wait for late ones afterwards.
#' @param shared_folder Write the data once to this folder, which the workers can read.
#' @param progress Whether to show progress.
#'
#' @return A list of class `amcr`, which survives [saveRDS()]. It has a data frame for each table of
#'   the results, among them `coefficients`, `edges`, `responses` and `covariates`; the `checks`
#'   that fired; the `fixes` that `fix` applied; the `warnings`; and in `details` the settings,
#'   counts and timings.
#' @seealso [coef.amcr()], [predict.amcr()], [plot.amcr()], [as.igraph.amcr()], [amcr_save()]
#' @examples
#' x <- read.delim(system.file("extdata", "x.tsv", package = "amcr"), row.names = 1)
#' y <- read.delim(system.file("extdata", "y.tsv", package = "amcr"), row.names = 1)
#' fit <- amcr(x, y, fdr = 0.05, threads = 2)
#' summary(fit)
#' head(fit$edges)
#' @export
#' @useDynLib amcr, .registration = TRUE
amcr <- function(x, y, adjust = NULL,
                 missing = NULL, min_maf = NULL, top_x = NULL, top_y = NULL,
                 exclude_samples = NULL, na_value = NULL, haploid = NULL, vcf_field = NULL,
                 samples_in = NULL, labels = NULL, decimal = NULL, sheet = NULL, layer = NULL,
                 x_positions = NULL, y_positions = NULL,
                 fix = FALSE, strict = FALSE, min_mac = NULL, min_expressed = NULL,
                 normalise = NULL, categorical = NULL, ancestry = NULL, hidden = NULL,
                 related = NULL,
                 preset = NULL, method = NULL, rule = NULL, lambda = NULL, lambda_init = NULL,
                 rounds = NULL, tune = NULL, folds = NULL, stability = NULL, seed = NULL,
                 fdr = NULL, modules = FALSE, precision = FALSE,
                 loci = FALSE, window = NULL, cis_only = FALSE, nominal = FALSE,
                 out = NULL, force = FALSE, threads = NULL, workers = NULL, listen = NULL,
                 key = NULL, lease = NULL, tries = NULL, wait = NULL, linger = NULL,
                 shared_folder = NULL, progress = interactive()) {
  x <- as_frame(x)
  y <- as_frame(y)
  settings <- mget(setdiff(names(formals()), "progress"), envir = environment())
  if (isTRUE(loci) || isTRUE(cis_only) || isTRUE(nominal)) {
    settings$x_positions <- x_positions %||% own_ranges(x)
    settings$y_positions <- y_positions %||% own_ranges(y)
  }
  factor_levels <- if (is.data.frame(x)) lapply(Filter(is.factor, x), levels)
  settings$x <- with_indicators(x, factor_levels, keeps_first = FALSE)
  call <- checked(.Call(wrap__start_fit, translated(settings), start_of_command()))
  new_fit(wait_for(call, progress), factor_levels)
}

#' Check the data without fitting
#'
#' Looks for what would make false findings, such as relatives, ancestry, raw counts and skew.
#'
#' @inheritParams amcr
#' @param ... The arguments of [amcr()] for the input and the remedies.
#' @return A data frame of the checks that fire. With `fix`, its attribute `fixes` has the settings
#'   that would do the same.
#' @examples
#' x <- system.file("extdata", "x.tsv", package = "amcr")
#' y <- read.delim(system.file("extdata", "y.tsv", package = "amcr"), row.names = 1)
#' suppressWarnings(amcr_check(x, exp(2 * y)))$code
#' @export
amcr_check <- function(x, y, adjust = NULL, ..., progress = interactive()) {
  x <- with_indicators(as_frame(x), NULL, keeps_first = FALSE)
  settings <- translated(list(x = x, y = y, adjust = adjust, ...))
  found <- wait_for(checked(.Call(wrap__start_check, settings)), progress)
  structure(frame_of_checks(found$checks), fixes = found$fixes)
}

#' Work for a fit on another machine
#'
#' Solves shards for the fit that listens at `connect`, until it is done. The command `amcr worker`
#' of the same version does as well.
#'
#' @inheritParams amcr
#' @param connect The fit's `"host:port"`.
#' @param key The path of a copy of its key.
#' @param wait Give up after so many seconds without the fit.
#' @param shared_folder The fit's shared folder, as this machine sees it.
#' @return `NULL`, invisibly.
#' @examples
#' # No fit has made this key.
#' try(amcr_work("127.0.0.1:7070", tempfile(), wait = 0))
#' @export
amcr_work <- function(connect, key, threads = NULL, wait = NULL, shared_folder = NULL) {
  settings <- list(
    connect = connect, key = key, threads = threads, wait = wait, shared_folder = shared_folder
  )
  wait_for(checked(.Call(wrap__start_work, translated(settings))), progress = FALSE)
  invisible(NULL)
}
