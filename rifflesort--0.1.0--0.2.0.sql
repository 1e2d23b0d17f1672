\echo Use "ALTER EXTENSION rifflesort UPDATE TO '0.2.0'" to load this file. \quit
