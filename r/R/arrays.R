# Copies matrices and data frames into the engine's memory, a piece at a time. So there is never a
# second whole copy, and an interrupt gets its turn.

values_at_once <- 2^20

# Bioconductor's frames, such as `colData`, are no data frames.
as_frame <- function(data) {
  if (inherits(data, "DataFrame")) as.data.frame(data, optional = TRUE) else data
}

of_data <- function(role, data, layer) {
  if (inherits(data, "SummarizedExperiment")) {
    return(of_experiment(role, data, layer))
  }
  if (is.atomic(data) && length(dim(data)) < 2) {
    column <- structure(list(data), class = "data.frame", row.names = seq_along(data))
    return(of_frame(role, column, names(data)))
  }
  if (is.data.frame(data)) {
    return(of_frame(role, data, if (.row_names_info(data) > 0) rownames(data)))
  }
  if (length(dim(data)) != 2) {
    refuse(role, ": it must be a matrix, a data frame, a SummarizedExperiment or a path")
  }
  of_matrix(role, data)
}

of_frame <- function(role, frame, ids) {
  are_whole <- all(vapply(frame, is_whole, NA))
  array <- checked(.Call(wrap__array_new, role, nrow(frame), ncol(frame), are_whole))
  for (at in seq_along(frame)) {
    column <- .subset2(frame, at)
    if (!is.atomic(column) || length(column) != nrow(frame)) {
      refuse(role, ": the column '", names(frame)[at], "' has no single value for each sample")
    }
    .Call(wrap__array_add, array, as_values(role, column), 0, 1)
  }
  new_array(array, ids, names(frame))
}

of_matrix <- function(role, matrix) {
  if (is.matrix(matrix)) {
    values <- as_values(role, matrix)
    add <- function(array, own) .Call(wrap__array_add, array, values, own[1] - 1, length(own))
    return(in_pieces(role, dim(matrix), dimnames(matrix), is_whole(values), add))
  }
  piece <- function(own) as.matrix(matrix[, own, drop = FALSE])
  of_pieces(role, dim(matrix), dimnames(matrix), piece)
}

# It has one sample a column.
of_experiment <- function(role, experiment, layer) {
  known <- SummarizedExperiment::assayNames(experiment)
  if (!is.null(layer) && !isTRUE(layer %in% known)) {
    help <- paste("\nhelp: choose `layer` among", toString(known))
    refuse(role, ": there is no assay '", layer[1], "'", help)
  }
  if (length(SummarizedExperiment::assays(experiment, withDimnames = FALSE)) == 0) {
    refuse(role, ": it has no assay")
  }
  assay <- SummarizedExperiment::assay(experiment, layer %||% 1, withDimnames = FALSE)
  piece <- function(own) t(as.matrix(assay[own, , drop = FALSE]))
  of_pieces(role, rev(dim(assay)), rev(dimnames(experiment)), piece)
}

# `piece` gives some variables as a plain matrix.
of_pieces <- function(role, size, labels, piece) {
  add <- function(array, own) {
    .Call(wrap__array_add, array, as_values(role, piece(own)), 0, length(own))
  }
  in_pieces(role, size, labels, size[2] > 0 && is_whole(piece(1)), add)
}

in_pieces <- function(role, size, labels, are_whole, add) {
  array <- checked(.Call(wrap__array_new, role, size[1], size[2], are_whole))
  step <- max(1, values_at_once %/% max(1, size[1]))
  for (first in seq(1, by = step, length.out = ceiling(size[2] / step))) {
    add(array, first:min(first + step - 1, size[2]))
  }
  new_array(array, labels[[1]], labels[[2]])
}

is_whole <- function(values) is.logical(values) || is.numeric(values) && is.integer(values)

# Plain numbers are not copied.
as_values <- function(role, values) {
  if (is.complex(values) || is.list(values)) {
    refuse(role, ": it holds values of the type ", typeof(values))
  }
  if (is.raw(values)) {
    return(as.integer(values))
  }
  if (is.logical(values) || is.numeric(values)) {
    if (is.object(values)) as.double(values) else values
  } else {
    as_text(values)
  }
}

new_array <- function(array, ids, names) {
  text <- function(labels) if (!is.null(labels)) as_text(ifelse(is.na(labels), "", labels))
  structure(list(array, text(ids), text(names)), class = "amcr_array")
}

# Each factor becomes a column for each of its levels, which are `known` from a fit or else its own.
# A fit leaves out the first, as `lm` does. A prediction picks by name what the fit had.
with_indicators <- function(x, known, keeps_first) {
  is_coded <- if (is.data.frame(x)) vapply(x, is.factor, NA) | names(x) %in% names(known)
  if (!any(is_coded)) {
    return(x)
  }
  columns <- Map(function(name, column, is_coded) {
    if (!is_coded) {
      return(stats::setNames(list(column), name))
    }
    all <- known[[name]] %||% levels(column)
    unknown <- setdiff(as.character(column), c(all, NA))
    if (length(unknown) > 0) {
      refuse("x: the column '", name, "' has the level '", unknown[1], "', which the fit had not")
    }
    kept <- if (keeps_first) all else all[-1]
    stats::setNames(lapply(kept, `==`, as.character(column)), sprintf("%s%s", name, kept))
  }, names(x), x, is_coded)
  structure(do.call(c, unname(columns)), class = "data.frame", row.names = .row_names_info(x, 0))
}
