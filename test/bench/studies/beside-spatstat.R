# spatstat's answers for beside-spatstat.mjs, as JSON. It ships the data that test/data holds.
suppressMessages(library(spatstat))
km <- solapply(murchison, rescale, s = 1000, unitname = "km")
evidence <- list(dfault = distfun(km$faults), greenstone = km$greenstone)
summarised <- function(fit) unname(c(coef(fit), sqrt(diag(vcov(fit))), logLik(fit)))

gold <- function(...) summarised(ppm(km$gold, ~ dfault + greenstone, data = evidence, ...))
trees <- function(...) summarised(ppm(bei, ~ elev + grad, data = bei.extra, ...))
curve <- function(...) as.function(rhohat(km$gold, evidence$dfault, ...))(c(1, 2, 4, 6, 9, 12))
# By default spatstat chooses a second bandwidth for the ground, which depends on the number of pixels.
bandwidth <- bw.nrd0(evidence$dfault(km$gold))
one_bandwidth <- function(side) curve(dimyx = side, bw = bandwidth, bwref = bandwidth, n = 8192)
on_grids <- function(grids, answer) setNames(lapply(grids, answer), grids)
distances <- c(0, 100, 200, 400, 800)

answers <- list(
  gold = c(list(default = gold()), on_grids(c(128, 256, 512), function(nd) gold(nd = nd))),
  pole = on_grids(c(256, 512, 1024), function(nd) summarised(ppm(km$gold, ~ log(dfault), data = evidence, nd = nd))),
  trees = c(list(default = trees()), on_grids(400, function(nd) trees(nd = nd))),
  curve = c(list(default = curve()), on_grids(c(128, 512, 1024), one_bandwidth)),
  k = list(default = Kest(unmark(gorillas), r = distances, correction = "isotropic")$iso[-1])
)
cat(jsonlite::toJSON(answers, digits = NA))
