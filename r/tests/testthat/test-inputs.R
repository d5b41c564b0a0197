test_that("every form of the data gives the same tables, in any order of the rows", {
  backwards <- x[rev(rownames(x)), ]
  matrix <- as.matrix(backwards)
  for (form in list(backwards, matrix, matrix + 0, Matrix::Matrix(matrix, sparse = TRUE))) {
    expect_same_tables(amcr(form, y), expected)
  }
  skip_if_not_installed("SummarizedExperiment")
  experiment <- SummarizedExperiment::SummarizedExperiment(list(none = t(y * 0), logs = t(y)))
  expect_same_tables(amcr(x, experiment, layer = "logs"), expected)
  expect_error(amcr(x, experiment, layer = c(y = "counts")), "no assay 'counts'")
})

test_that("rows without names go by position", {
  fit <- amcr(unname(as.matrix(x)), data.frame(y, row.names = NULL))
  expect_equal(unname(as.matrix(coef(fit))), unname(as.matrix(coef(expected))))
})

test_that("NA is missing in every type", {
  gaps <- as.matrix(x)
  gaps[3, 1:4] <- NA
  expect_warning(whole <- amcr(gaps, y), "filled 4 missing", class = "amcr_warning")
  expect_warning(doubles <- amcr(gaps + 0, y), "filled 4 missing")
  expect_same_tables(whole, doubles)
})

test_that("a factor is a category to adjust for, or covariates", {
  group <- factor(rep_len(c(3, 1, 2), nrow(y)), c(3, 1, 2))
  y[[1]] <- y[[1]] + 10 * (group == 2)
  adjusted <- amcr(x, y, adjust = data.frame(group, row.names = rownames(y)))
  expect_equal(max(abs(adjusted$adjustment_effects$beta)), 10, tolerance = 0.15)

  fit <- suppressWarnings(amcr(cbind(x, group), y))
  expect_identical(tail(rownames(coef(fit)), 2), c("group1", "group2"))
  expect_equal(coef(fit)["group2", 1], 10, tolerance = 0.15)
  predicted <- function(level) predict(fit, cbind(x[1, ], group = level))[1, 1]
  expect_equal(predicted("2") - predicted(factor("3")), coef(fit)["group2", 1])
  expect_error(predicted("4"), "the level '4'")
})

test_that("relatives, exclusions and positions are given in memory", {
  donors <- stats::setNames(paste0("d", seq_len(nrow(y)) %/% 2), rownames(y))
  fit <- suppressWarnings(amcr(x, y,
    related = donors, exclude_samples = rownames(y)[1], loci = TRUE,
    x_positions = data.frame(snp = names(x), chr = 1, pos = 1e5 * seq_along(x)),
    y_positions = data.frame(chr = "1", tss = 1e5 * seq_along(y), row.names = names(y))
  ))
  expect_equal(fit$details$n, nrow(y) - 1)
  expect_identical(fit$details$inputs$related$format, "groups")
  expect_equal(fit$covariates$position, 1e5 * seq_along(x))
  expect_equal(fit$responses$position, 1e5 * seq_along(y))
})

test_that("names keep their letters", {
  names(y)[1:3] <- c("NA", "g\u00e8ne", iconv("\u00e9", "UTF-8", "latin1"))
  expect_identical(amcr(x, y)$responses$response[1:3], c("NA", "g\u00e8ne", "\u00e9"))
})

test_that("wrong data give an error that names the cause", {
  refused <- function(x, y, cause) expect_error(amcr(x, y), cause, class = "amcr_input_error")
  refused(x, replace(y, cbind(5, 3), Inf), "y: row 5 .*column 3 .*is infinite")
  refused(data.frame(), y, "x: it has no rows")
  refused(x, y[0], "y: it has no columns")
  refused(matrix(0, 0, 3), y, "x: it has no rows")
  refused(cbind(x, sex = "f"), y, "x: the column 'sex' holds text")
  refused(x, cbind(y, sex = factor("f")), "y: the column 'sex' holds text")
  refused(as.matrix(cbind(x, sex = "f")), y, "holds text")
  refused(x, cbind(y, y[1]), "duplicate column names")
  refused(x, `rownames<-`(y[1:5, ], letters[1:5]), "no sample in common")
  refused(unname(as.matrix(x))[-1, ], y, "cannot be matched by position")
  refused(as.matrix(x) * 1i, y, "complex")
  refused(array(0, c(3, 3, 3)), y, "must be a matrix")
  refused(list(1), y, "must be a matrix")
  refused(mean, y, "must be a matrix")
  refused(NULL, y, "`x` is needed")
  refused(NA_character_, y, "`x` is NA")
  refused("absent.tsv", y, "absent.tsv")
  refused(x, data.frame(both = I(as.matrix(y))), "no single value")
})

test_that("wrong settings are named as R spells them", {
  refused <- function(cause, ...) {
    expect_error(amcr(x, y, ...), cause, fixed = TRUE, class = "amcr_input_error")
  }
  refused("`min_maf` is 2, and must be from 0 to 0.5", min_maf = 2)
  refused("add tune = \"cv\"", folds = 3)
  refused("two numbers", lambda = 1)
  refused("`fix` is NA", fix = NA)
  refused("`seed` is NA, or of a type", seed = mean)
  refused("a list of 0", fdr = numeric())
  expect_error(amcr_check(x, y, minmaf = 0.1), "nearest is `min_maf`")
})

test_that("a check warns with a class of its own", {
  skewed <- exp(2 * y)
  caught <- tryCatch(amcr(x, skewed), amcr_check_warning = identity)
  checks <- suppressWarnings(amcr(x, skewed))$checks
  expect_identical(caught$code, checks$code[1])
  expect_identical(suppressWarnings(amcr_check(x, skewed)), structure(checks, fixes = character()))
  expect_true("normalise = \"rank\"" %in% amcr(x, skewed, fix = TRUE)$fixes)
})
