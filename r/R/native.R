# Calls of the native library, which raises no errors of its own.

`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value

checked <- function(outcome) {
  if (!is.null(outcome[["error"]])) {
    stop(errorCondition(outcome[["error"]], class = c(outcome[["class"]], "amcr_error")))
  }
  outcome[["value"]]
}

refuse <- function(...) {
  checked(list(error = paste0(...), class = "amcr_input_error"))
}

# An interrupt, or a warning that the caller has made an error, stops the work.
wait_for <- function(call, progress) {
  force(call)
  bar <- new_bar(isTRUE(progress))
  # A check must be seen before a long job, and not after it.
  old <- options(warn = if (getOption("warn") == 0) 1 else getOption("warn"))
  on.exit({
    .Call(wrap__call_cancel, call)
    options(old)
    bar$clear()
  })
  repeat {
    update <- .Call(wrap__call_poll, call, 0.05)
    for (said in update$said) {
      bar$clear()
      say(said, progress)
    }
    if (update$is_over) {
      return(checked(.Call(wrap__call_answer, call)))
    }
    bar$show(update$progress)
    # Here R notices an interrupt.
    Sys.sleep(0.001)
  }
}

say <- function(said, has_notes) {
  switch(said$kind,
    check = warning(do.call(
      warningCondition, c(said$check, list(class = c("amcr_check_warning", "amcr_warning")))
    )),
    warning = warning(warningCondition(said$message, class = "amcr_warning")),
    trouble = message(said$message),
    note = if (isTRUE(has_notes)) message(said$message)
  )
}

# One line, which is drawn again in its place.
new_bar <- function(is_wanted) {
  drawn <- ""
  draw <- function(line) {
    if (line != drawn) {
      cat("\r", strrep(" ", nchar(drawn, "width")), "\r", line, sep = "", file = stderr())
      drawn <<- line
    }
  }
  show <- function(position) {
    if (is_wanted && !is.null(position)) {
      filled <- min(20, round(20 * position$done / max(position$all, 1)))
      line <- sprintf(
        "[%s%s] %.0f/%.0f %s",
        strrep("=", filled), strrep(" ", 20 - filled), position$done, position$all, position$task
      )
      draw(strtrim(line, getOption("width") - 1))
    }
  }
  list(show = show, clear = function() draw(""))
}

# What runs the command in another R, for local workers.
start_of_command <- function() {
  script <- "a <- commandArgs(TRUE); loadNamespace('amcr', lib.loc = a[1])$run_command(a[-1])"
  c(
    file.path(R.home("bin"), "Rscript"), "--vanilla", "--default-packages=NULL", "-e", script,
    dirname(getNamespaceInfo("amcr", "path"))
  )
}

run_command <- function(arguments) {
  quit("no", .Call(wrap__command, start_of_command(), arguments), runLast = FALSE)
}
