test_that("every setting of the engine is an argument, and the versions agree", {
  arguments <- union(names(formals(amcr)), names(formals(amcr_work)))
  expect_setequal(setdiff(arguments, "progress"), .Call(wrap__settings))
  expect_identical(expected$details$amcr_version, as.character(packageVersion("amcr")))
})

test_that("gbm gives the command's tables with its rows in another order", {
  files <- file.path(Sys.getenv("AMCR_DATA"), "gbm", c("x.tsv.gz", "y.tsv.gz"))
  folders <- c(tempfile(), tempfile())
  fit_files <- function(...) command("fit", "--x", files[1], "--y", files[2], "--out", ...)
  fit_files(folders[1])
  fit_files(folders[2], "--fix", "--fdr=0.05", "--modules")
  set.seed(1)
  tables <- lapply(files, read_table, row.names = 1)
  shuffled <- lapply(tables, function(own) own[sample(nrow(own)), ])
  fit <- function(...) suppressWarnings(amcr(as.matrix(shuffled[[1]]), shuffled[[2]], ...))
  expect_tables_of_folder(fit(), folders[1])
  expect_tables_of_folder(fit(fix = TRUE, fdr = 0.05, modules = TRUE), folders[2])
  expect_tables_of_folder(amcr_load(folders[2]), folders[2])
})

test_that("GEUVADIS gives the command's loci from a SummarizedExperiment", {
  skip_if(Sys.getenv("AMCR") == "", "AMCR does not name the binary")
  folder <- tempfile()
  untar("/usr/share/doc/qtltools/examples/examples.tar.xz", exdir = folder)
  files <- file.path(folder, c(
    "genotypes.chr22.vcf.gz", "genes.50percent.chr22.bed.gz", "genes.covariates.pc50.txt.gz", "out"
  ))
  flags <- rbind(c("--x", "--y", "--adjust", "--out"), files)
  command("fit", flags, "--normalise=rank", "--cis-only")
  bed <- read_table(files[2], row.names = 4)
  ranges <- GenomicRanges::makeGRangesFromDataFrame(
    bed[c(1:3, 5)],
    seqnames.field = "#chr", starts.in.df.are.0based = TRUE
  )
  genes <- SummarizedExperiment::SummarizedExperiment(as.matrix(bed[-(1:5)]), rowRanges = ranges)
  fit <- suppressWarnings(amcr(files[1], genes, files[3], normalise = "rank", cis_only = TRUE))
  expect_tables_of_folder(fit, files[4])
  expect_gte(sum(fit$cis$q_value <= 0.05), 300)
})

test_that("a setting does what its flag does", {
  folder <- tempfile()
  command(
    "fit", "--x", example_files[1], "--y", example_files[2], "--out", folder, "--preset=paper",
    "--lambda=5,2", "--stability=2", "--seed=7", "--hidden=1", "--precision"
  )
  fit <- suppressWarnings(amcr(x, y,
    preset = "paper", lambda = c(a = 5, b = 2), stability = 2, seed = 7L, hidden = 1,
    precision = TRUE
  ))
  expect_tables_of_folder(fit, folder)
})

test_that("a fit starts local workers", {
  fit <- amcr(x, y, workers = 2, threads = 1)
  expect_same_tables(fit, expected)
  expect_false("embedded" %in% names(fit$details$workers))
})
