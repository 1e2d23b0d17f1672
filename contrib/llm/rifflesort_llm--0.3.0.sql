\echo Use "CREATE EXTENSION rifflesort_llm" to load this file. \quit

CREATE FUNCTION rifflesort_llm_validator(options text[], catalog oid) RETURNS void
AS 'MODULE_PATHNAME' LANGUAGE c STRICT;

CREATE FOREIGN DATA WRAPPER rifflesort_llm VALIDATOR rifflesort_llm_validator;

CREATE FUNCTION llm_compare(a text[], b text[], question text, server name = NULL)
RETURNS TABLE (pair integer, a_wins double precision)
AS 'MODULE_PATHNAME', 'rifflesort_llm_compare' LANGUAGE c VOLATILE PARALLEL UNSAFE;

COMMENT ON FUNCTION llm_compare(text[], text[], text, name) IS
    'a batch comparator that asks a language model which text of each pair is the better';

CREATE FUNCTION llm_order(items text[], lists integer[], question text, server name = NULL)
RETURNS TABLE (list integer, best_first integer[])
AS 'MODULE_PATHNAME', 'rifflesort_llm_order' LANGUAGE c VOLATILE PARALLEL UNSAFE;

COMMENT ON FUNCTION llm_order(text[], integer[], text, name) IS
    'a batch comparator that asks a language model to order each list of texts';

CREATE FUNCTION llm_usage()
RETURNS TABLE (server name, requests bigint, failures bigint, input_tokens bigint,
               output_tokens bigint)
AS 'MODULE_PATHNAME', 'rifflesort_llm_usage' LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1;

COMMENT ON FUNCTION llm_usage() IS 'the requests that this connection has made to each server';
