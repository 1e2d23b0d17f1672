# Reads "a b length a_wins" lines about the items 1 to n. Prints the package's version, then each
# centred score, the side's effect and the length's, in log-odds and with its standard error.
suppressMessages(library(BradleyTerry2))

games <- read.table(file("stdin"), col.names = c("a", "b", "length", "a_wins"))
n <- max(games$a, games$b)
first <- data.frame(item = factor(games$a, 1:n), side = 1, size = games$length)
second <- data.frame(item = factor(games$b, 1:n), side = 0, size = 0)
model <- BTm(games$a_wins, first, second, ~ item + side + size, id = "item")

# The model fixes the first item's score at 0.
centring <- diag(n + 2)
centring[1:n, 1:n] <- diag(n) - 1 / n
centring <- centring[, -1]
errors <- sqrt(diag(centring %*% vcov(model) %*% t(centring)))
cat(as.character(packageVersion("BradleyTerry2")),
    sprintf("%.10f %.10f", centring %*% coef(model), errors), sep = "\n")
