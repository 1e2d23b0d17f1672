-- Made by bradley_terry2.R with BradleyTerry2 1.1.2.
CREATE TABLE outside_votes (league text, a text, b text, wins integer, games integer);
CREATE TABLE outside_ratings (league text, side_bias boolean, item text, lead float8, error float8);
INSERT INTO outside_votes VALUES
    ('round robin', 'a', 'b', 148, 400),
    ('round robin', 'a', 'c', 226, 400),
    ('round robin', 'a', 'd', 75, 400),
    ('round robin', 'a', 'e', 133, 400),
    ('round robin', 'b', 'c', 279, 400),
    ('round robin', 'b', 'd', 109, 400),
    ('round robin', 'b', 'e', 183, 400),
    ('round robin', 'c', 'd', 45, 400),
    ('round robin', 'c', 'e', 126, 400),
    ('round robin', 'd', 'e', 272, 400);
INSERT INTO outside_ratings VALUES
    ('round robin', FALSE, 'a', 0, 0),
    ('round robin', FALSE, 'b', 92.5, 11.7),
    ('round robin', FALSE, 'c', -47.15, 11.93),
    ('round robin', FALSE, 'd', 264.27, 12.99),
    ('round robin', FALSE, 'e', 116.51, 11.78);
INSERT INTO outside_votes VALUES
    ('ladder', 'a', 'b', 1590, 3000),
    ('ladder', 'b', 'c', 1601, 3000),
    ('ladder', 'c', 'd', 1318, 3000),
    ('ladder', 'd', 'e', 1552, 3000),
    ('ladder', 'e', 'f', 1864, 3000);
INSERT INTO outside_ratings VALUES
    ('ladder', FALSE, 'a', 0, 0),
    ('ladder', FALSE, 'b', -20.87, 6.35),
    ('ladder', FALSE, 'c', -44.3, 8.99),
    ('ladder', FALSE, 'd', -1.94, 11.03),
    ('ladder', FALSE, 'e', -13.99, 12.73),
    ('ladder', FALSE, 'f', -100.01, 14.31);
INSERT INTO outside_votes VALUES
    ('home and away', 'b', 'a', 302, 400),
    ('home and away', 'c', 'a', 335, 400),
    ('home and away', 'd', 'a', 277, 400),
    ('home and away', 'a', 'b', 171, 400),
    ('home and away', 'c', 'b', 292, 400),
    ('home and away', 'd', 'b', 207, 400),
    ('home and away', 'a', 'c', 130, 400),
    ('home and away', 'b', 'c', 174, 400),
    ('home and away', 'd', 'c', 145, 400),
    ('home and away', 'a', 'd', 216, 400),
    ('home and away', 'b', 'd', 277, 400),
    ('home and away', 'c', 'd', 318, 400);
INSERT INTO outside_ratings VALUES
    ('home and away', TRUE, 'a', 0, 0),
    ('home and away', TRUE, 'b', 115.99, 9.38),
    ('home and away', TRUE, 'c', 218.03, 9.94),
    ('home and away', TRUE, 'd', 52.76, 9.28);
