# Times lme4 or mgcv on rows that are already in memory, for the benchmark. It prints the seconds, and then the estimates.
# Rscript src/test/r/effects_peer.R FILE lmer|gaussian|binomial FORMULA
suppressMessages({
  library(lme4)
  library(mgcv)
})
arguments <- commandArgs(TRUE)
d <- read.csv(arguments[1], colClasses = sapply(read.csv(arguments[1], nrows = 100, stringsAsFactors = TRUE), class))
if (arguments[2] == "lmer") {
  seconds <- system.time(m <- lmer(as.formula(arguments[3]), d, control = lmerControl(calc.derivs = FALSE)))[["elapsed"]]
  cat(seconds, as.data.frame(VarCorr(m))$vcov)
} else {
  formula <- as.formula(gsub("s\\((\\w+)", "s(\\1, bs = 'ps'", arguments[3]))
  times <- sapply(1:2, function(threads) system.time(m <<- bam(formula, arguments[2], d, discrete = TRUE, nthreads = threads))[["elapsed"]])
  cat(min(times), sapply(m$smooth, function(s) sum(m$edf[s$first.para:s$last.para])))
}
