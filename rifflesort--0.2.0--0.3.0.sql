\echo Use "ALTER EXTENSION rifflesort UPDATE TO '0.3.0'" to load this file. \quit

-- As in the earlier scripts, this runs as a superuser on behalf of whoever updates the extension.
-- Every type is found in pg_catalog, and every function of ours is named with its exact argument
-- types, right after being created.
