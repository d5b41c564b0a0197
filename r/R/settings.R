# Hands the settings of a call to the native library. The engine judges them.

matrix_settings <- c("x", "y", "adjust", "related")
path_settings <- c("out", "key", "shared_folder", "x_positions", "y_positions")

# Without those that are NULL.
translated <- function(settings) {
  given <- Filter(Negate(is.null), settings)
  layer <- given[["layer"]]
  Map(function(name, value) {
    if (name %in% matrix_settings) {
      of_input(name, as_frame(value), if (is.null(names(layer))) layer else as.list(layer)[[name]])
    } else if (name == "exclude_samples") {
      of_samples(value)
    } else if (name %in% path_settings) {
      of_path_or_table(value)
    } else {
      plain(value, keeps_names = name %in% c("samples_in", "labels", "decimal", "sheet", "layer"))
    }
  }, names(given), given)
}

# Its text is UTF-8, as the native library takes it to be.
plain <- function(value, keeps_names = FALSE) {
  own_names <- if (keeps_names) names(value)
  if (is.list(value)) {
    value <- lapply(value, plain)
  } else if (is.factor(value) || is.character(value)) {
    value <- as_text(value)
  } else if (is.atomic(value)) {
    value <- as.vector(value)
  } else {
    return(value)
  }
  stats::setNames(value, if (!is.null(own_names)) as_text(own_names))
}

as_text <- function(values) {
  text <- as.character(values)
  # In the C locale, R would spell out the bytes of a file that is UTF-8.
  is_recoded <- Encoding(text) == "latin1" | !validUTF8(text)
  text[is_recoded] <- enc2utf8(text[is_recoded])
  iconv(text, "UTF-8", "UTF-8", sub = "byte")
}

of_input <- function(role, data, layer) {
  # Several strings are the samples' labels, where those can be text.
  is_path <- is.character(data) && is.null(dim(data)) && (length(data) == 1 || role == "x")
  if (is_path) as_text(path.expand(data)) else of_data(role, data, layer)
}

of_samples <- function(value) {
  is_file <- is.character(value) && length(value) == 1 && file.exists(value) && !dir.exists(value)
  if (is_file) as_text(path.expand(value)) else as.list(plain(value))
}

of_path_or_table <- function(value) {
  if (inherits(value, "GRanges")) {
    ranges <- as.data.frame(unname(value))
    value <- cbind(
      id = names(value) %||% refuse("the ranges need the names of their variants or genes"),
      chr = ranges$seqnames, ranges[c("start", "end", "strand")]
    )
  }
  value <- as_frame(value)
  if (is.data.frame(value)) {
    return(structure(text_of_table(value), class = "amcr_table"))
  }
  plain(if (is.character(value)) path.expand(value) else value)
}

text_of_table <- function(table) {
  if (is.character(attr(table, "row.names"))) {
    table <- cbind(id = rownames(table), table)
  }
  cells <- function(column) {
    if (is.numeric(column)) {
      return(sprintf("%.15g", as.double(column)))
    }
    ifelse(is.na(column), "NA", paste0("\"", gsub("\"", "\"\"", as_text(column)), "\""))
  }
  rows <- do.call(paste, c(unname(lapply(table, cells)), sep = "\t"))
  paste0(c(paste(cells(names(table)), collapse = "\t"), rows), "\n", collapse = "")
}

own_ranges <- function(data) {
  if (inherits(data, "RangedSummarizedExperiment")) {
    ranges <- SummarizedExperiment::rowRanges(data)
    if (inherits(ranges, "GRanges")) ranges else unlist(range(ranges))
  }
}
