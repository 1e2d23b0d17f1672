# Writes bradley_terry2.sql: small tables of votes, and what R's BradleyTerry2 makes of them.
# Usage, from this folder: Rscript bradley_terry2.R
suppressMessages(library(BradleyTerry2))
set.seed(1)

points <- 400 / log(10)
quoted <- function(text) paste0("'", text, "'")
rows <- function(...) paste0("    (", paste(..., sep = ", "), ")", collapse = ",\n")

# Each pair plays so often that our prior has next to no say.
league <- function(name, pairs, games, home) {
    items <- letters[seq_len(max(pairs))]
    strength <- rnorm(length(items), sd = 0.7)
    wins <- rbinom(nrow(pairs), games, plogis(strength[pairs[, 1]] - strength[pairs[, 2]] + home))
    a <- data.frame(item = factor(items[pairs[, 1]], items), at_home = 1)
    b <- data.frame(item = factor(items[pairs[, 2]], items), at_home = 0)
    formula <- if (home != 0) ~ item + at_home else ~item
    fit <- BTm(cbind(wins, games - wins), a, b, formula = formula, id = "item")
    found <- round(points * BTabilities(fit), 2)
    c("INSERT INTO outside_votes VALUES",
      paste0(rows(quoted(name), quoted(a$item), quoted(b$item), wins, games), ";"),
      "INSERT INTO outside_ratings VALUES",
      paste0(rows(quoted(name), home != 0, quoted(items), found[, 1], found[, 2]), ";"))
}

both_ways <- subset(as.matrix(expand.grid(1:4, 1:4)), c(diag(4) == 0))
writeLines(c(
    paste0("-- Made by bradley_terry2.R with BradleyTerry2 ", packageVersion("BradleyTerry2"), "."),
    "CREATE TABLE outside_votes (league text, a text, b text, wins integer, games integer);",
    "CREATE TABLE outside_ratings (league text, side_bias boolean, item text, lead float8, error float8);",
    league("round robin", t(combn(5, 2)), 400, 0),
    league("ladder", cbind(1:5, 2:6), 3000, 0),
    league("home and away", both_ways, 400, 0.4)
), "bradley_terry2.sql")
