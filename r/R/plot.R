# They differ in lightness too.
sign_colours <- c(positive = "#d55e00", negative = "#0072b2")
most_edges <- 400

#' Plot a fit
#'
#' @param x What [amcr()] gave.
#' @param which `"effects"` draws a dot for each coefficient, by its sign. `"network"` draws the 400
#'   strongest edges, and needs igraph. `"manhattan"` draws each gene's local effect, after `loci`.
#' @param ... Further arguments of `plot`, such as `main`.
#' @return `x`, invisibly.
#' @examples
#' files <- system.file("extdata", c("x.tsv", "y.tsv"), package = "amcr")
#' fit <- amcr(files[1], files[2], threads = 2)
#' plot(fit)
#' if (requireNamespace("igraph", quietly = TRUE)) plot(fit, "network")
#' @export
plot.amcr <- function(x, which = c("effects", "network", "manhattan"), ...) {
  draw <- switch(match.arg(which),
    effects = plot_effects,
    network = plot_network,
    manhattan = plot_manhattan
  )
  draw(x, list(...))
  invisible(x)
}

colour_of <- function(values) unname(sign_colours[1 + (values < 0)])

plot_with <- function(given, what, ...) {
  usual <- list(...)
  do.call(plot, c(list(quote(what)), given, usual[setdiff(names(usual), names(given))]))
}

plot_effects <- function(fit, given) {
  effects <- fit$coefficients
  places <- list(
    x = match(effects$covariate, fit$covariates$covariate),
    y = match(effects$response, fit$responses$response)
  )
  plot_with(given, places,
    col = colour_of(effects$beta), pch = 16, cex = if (nrow(effects) < 300) 0.9 else 0.4,
    xlim = c(1, nrow(fit$covariates)), ylim = c(1, nrow(fit$responses)),
    xlab = "covariate", ylab = "response"
  )
  graphics::legend("bottomright", names(sign_colours),
    col = sign_colours, pch = 16, horiz = TRUE, bty = "n", inset = c(0, 1), xpd = TRUE
  )
}

plot_network <- function(fit, given) {
  if (!requireNamespace("igraph", quietly = TRUE)) {
    refuse("this plot needs igraph\nhelp: install.packages(\"igraph\")")
  }
  count <- nrow(fit$edges)
  if (count == 0) {
    graphics::plot.new()
    return(graphics::title("No edges"))
  }
  edges <- fit$edges[order(-abs(fit$edges$partial_correlation))[seq_len(min(count, most_edges))], ]
  graph <- igraph::graph_from_data_frame(edges, directed = FALSE)
  plot_with(given, graph,
    edge.color = colour_of(edges$partial_correlation),
    edge.width = 0.5 + 4 * abs(edges$partial_correlation),
    vertex.size = 3, vertex.color = "black", vertex.label.color = "black", vertex.label.dist = 1,
    vertex.label = if (igraph::vcount(graph) <= 40) igraph::V(graph)$name else NA,
    sub = if (count > most_edges) sprintf("The %d strongest of %d edges", most_edges, count)
  )
}

plot_manhattan <- function(fit, given) {
  if (is.null(fit[["cis"]])) {
    refuse("this fit has no loci\nhelp: fit with loci = TRUE")
  }
  genes <- merge(fit$cis, fit$responses, by = "response")
  known <- unique(genes$chromosome)
  numbers <- suppressWarnings(as.numeric(sub("^chr", "", known)))
  chromosome <- factor(genes$chromosome, known[order(numbers, known)])
  within <- genes$position - stats::ave(genes$position, chromosome, FUN = min)
  spans <- tapply(within, chromosome, max) + 1
  starts <- cumsum(spans) - spans
  plot_with(given, list(x = starts[chromosome] + within, y = -log10(genes$q_value)),
    col = c("#999999", sign_colours[["negative"]])[1 + as.integer(chromosome) %% 2], pch = 16,
    cex = 0.6, xaxt = "n", xlab = "chromosome", ylab = "-log10 q-value"
  )
  graphics::axis(1, starts + spans / 2, levels(chromosome))
}
