# The work of jobs.mjs in other software. spatstat ships the data that test/data holds.
# Usage: Rscript jobs.R JOB [NAME=PATH]..., with the recipe's layers. It prints the elapsed and processor seconds.
args <- commandArgs(trailingOnly = TRUE)
layers <- setNames(as.list(sub("^[^=]*=", "", args[-1])), sub("=.*", "", args[-1]))
output <- tempfile(fileext = ".tif")

absent <- function(name) {
  cat(name, "is not installed\n")
  quit(status = 3)
}

needs <- function(...) {
  for (name in c(...)) if (!suppressMessages(require(name, character.only = TRUE, quietly = TRUE))) absent(name)
}

# Only `work` is timed: loading packages and data is not.
timed <- function(work) {
  spent <- system.time(suppressWarnings(work))
  cat(spent[["elapsed"]], sum(spent[c("user.self", "sys.self", "user.child", "sys.child")]), "\n")
}

on_gold <- function(work) {
  needs("spatstat")
  km <- solapply(murchison, rescale, s = 1000, unitname = "km")
  timed(work(km$gold, list(dfault = distfun(km$faults), greenstone = km$greenstone)))
}

on_trees <- function(work) {
  needs("spatstat")
  timed(work(bei))
}

trend <- function(trees) ppm(trees, ~ elev + grad, data = bei.extra, nd = 128)

# The coarsest grids that reach Lodemap's tolerances, of those that studies/beside-spatstat.mjs tries.
MODEL_GRID <- 256
CURVE_GRID <- 512
curve <- function(gold, evidence, ...) rhohat(gold, evidence$dfault, dimyx = CURVE_GRID, ...)

switch(args[1],
  ppm = on_gold(function(gold, evidence) vcov(ppm(gold, ~ dfault + greenstone, data = evidence, nd = MODEL_GRID))),
  rhohat = on_gold(curve),
  map = on_gold(function(gold, evidence) predict(curve(gold, evidence))),
  estimators = {
    needs("locfit")
    on_gold(function(gold, evidence) {
      image <- as.im(evidence$dfault, W = Window(gold), dimyx = CURVE_GRID)
      for (smoother in c("kernel", "local")) {
        for (method in c("ratio", "reweight", "transform")) rhohat(gold, image, smoother = smoother, method = method)
      }
    })
  },
  density = on_trees(function(trees) density(trees, sigma = bw.ppl(trees), eps = 2)),
  interaction = on_gold(function(gold, evidence) vcov(ppm(gold, ~ dfault * greenstone, data = evidence, nd = 400))),
  step = on_trees(function(trees) step(ppm(bei ~ polynom(grad, elev, 3), data = bei.extra, nd = 128), trace = 0)),
  gam = {
    needs("spatstat", "mgcv")
    timed({
      scheme <- quadscheme(bei, nd = 50)
      sites <- union.quad(scheme)
      table <- data.frame(coords(sites), lapply(bei.extra, "[", sites), area = w.quad(scheme))
      table$count <- as.numeric(is.data(scheme))
      gam(count ~ s(elev) + s(grad) + s(x, y) + offset(log(area)), family = poisson, data = table, method = "REML")
    })
  },
  lasso = {
    needs("spatstat", "glmnet")
    timed({
      cells <- lapply(gorillas.extra, function(image) image[drop = TRUE])
      count <- pixellate(unmark(gorillas), W = as.owin(gorillas.extra$elevation))[drop = TRUE]
      design <- model.matrix(~ (elevation + slopeangle) * vegetation + waterdist + aspect + slopetype, cells)
      glmnet(design[, -1], count, family = "poisson")
    })
  },
  profile = {
    needs("spatstat")
    west <- function(x, y, a) x < a
    timed(profilepl(data.frame(a = seq(10, 150, 10)), Poisson, nztrees ~ west, eps = 0.5, verbose = FALSE))
  },
  envelope = {
    needs("spatstat")
    timed(envelope(unmark(gorillas), Lest, nsim = 39, fix.n = TRUE, verbose = FALSE))
  },
  kinhom = on_trees(function(trees) {
    lambda <- fitted(trend(trees), dataonly = TRUE)
    list(Kinhom(trees, lambda, correction = "isotropic"), pcfinhom(trees, lambda, correction = "translate"))
  }),
  # Pixels of 2.5 m follow the edges of the rasters' cells.
  simulate = on_trees(function(trees) rpoispp(predict(trend(trees), dimyx = c(500, 1000) / 2.5), nsim = 500)),
  distance = {
    needs("terra")
    for (tool in c("gdal_rasterize", "gdal_proximity.py")) if (Sys.which(tool) == "") absent(tool)
    box <- as.vector(ext(vect(layers$area)))[c(1, 3, 2, 4)]
    burnt <- tempfile(fileext = ".tif")
    run <- function(tool, ...) stopifnot(system2(tool, shQuote(c("-q", ...))) == 0)
    timed({
      run("gdal_rasterize", "-burn", 1, "-ot", "Byte", "-tr", 180, 180, "-te", box, layers$faults, burnt)
      run("gdal_proximity.py", burnt, output, "-distunits", "GEO")
    })
  },
  focal = {
    needs("terra")
    grid <- rast(layers$tmi)
    timed(focal(grid, 9, "sd", na.rm = TRUE, filename = output, gdal = "COMPRESS=DEFLATE"))
  },
  kriging = {
    needs("terra", "gstat")
    nests <- data.frame(crds(vect(layers$nests)))
    nests$slope <- extract(rast(layers$slopeangle), as.matrix(nests))[[1]]
    nests <- aggregate(slope ~ x + y, nests, mean)
    cells <- expand.grid(x = seq(580406.25, 586000, 12.5), y = seq(674106.25, 678800, 12.5))
    timed(krige(slope ~ 1, ~ x + y, nests, cells, model = vgm(59, "Sph", 390, 17), nmax = 24, debug.level = 0))
  },
  stop("There is no such job.")
)
