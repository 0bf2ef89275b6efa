# spatstat's answers for beside-spatstat.mjs, as JSON. It ships the data that test/data holds.
suppressMessages(library(spatstat))
km <- solapply(murchison, rescale, s = 1000, unitname = "km")
evidence <- list(dfault = distfun(km$faults), greenstone = km$greenstone)
summarised <- function(fit) unname(c(coef(fit), sqrt(diag(vcov(fit))), logLik(fit)))

gold <- function(...) summarised(ppm(km$gold, ~ dfault + greenstone, data = evidence, ...))
trees <- function(...) summarised(ppm(bei, ~ elev + grad, data = bei.extra, ...))
curve <- function(...) as.function(rhohat(km$gold, evidence$dfault, ...))(c(1, 2, 4, 6, 9, 12))
on_grids <- function(grids, answer) setNames(lapply(grids, answer), grids)
distances <- c(0, 100, 200, 400, 800)

answers <- list(
  gold = c(list(default = gold()), on_grids(c(128, 256, 384, 512), function(nd) gold(nd = nd))),
  trees = c(list(default = trees()), on_grids(400, function(nd) trees(nd = nd))),
  curve = c(list(default = curve()), on_grids(c(256, 512, 1024), function(side) curve(dimyx = side))),
  k = list(default = Kest(unmark(gorillas), r = distances, correction = "isotropic")$iso[-1])
)
cat(jsonlite::toJSON(answers, digits = NA))
