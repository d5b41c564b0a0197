# Calls `act` with the address once the fit listens.
fit_on_cluster <- function(act, ...) {
  on_note <- function(note) {
    text <- conditionMessage(note)
    if (grepl("listening", text)) act(regmatches(text, regexpr("127[.0-9]+:[0-9]+", text)))
    invokeRestart("muffleMessage")
  }
  withCallingHandlers(
    amcr(listen = "127.0.0.1:0", wait = 60, linger = 0, progress = TRUE, ...),
    message = on_note
  )
}

test_that("a fit coordinates a cluster, and shows its progress", {
  key <- tempfile()
  start_worker <- function(address) {
    script <- sprintf("amcr::amcr_work('%s', '%s', threads = 1, wait = 60)", address, key)
    system2(file.path(R.home("bin"), "Rscript"), c("-e", shQuote(script)), wait = FALSE)
  }
  shown <- capture.output(fit <- fit_on_cluster(start_worker, x, y, key = key), type = "message")
  expect_same_tables(fit, expected)
  expect_match(paste(shown, collapse = ""), "] 0/2 step 1a", fixed = TRUE)
})

test_that("an interrupt stops the job and frees its folder", {
  out <- tempfile()
  interrupt <- function(address) tools::pskill(Sys.getpid(), tools::SIGINT)
  ended <- tryCatch(
    fit_on_cluster(interrupt, x, y, key = tempfile(), out = out),
    interrupt = identity
  )
  expect_s3_class(ended, "interrupt")
  expect_same_tables(amcr(x, y, out = out), expected)
})
