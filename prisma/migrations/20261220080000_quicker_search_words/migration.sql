-- Every text gives the same words as before, so the indexes that use this function stay valid.
-- lib/query/search.ts must split text in the same way.
CREATE OR REPLACE FUNCTION "snapline"."search_words"(source TEXT) RETURNS TSVECTOR
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE COST 5000 AS $$
DECLARE
    folded TEXT COLLATE "C" := left(source, 100000);
BEGIN
    IF octet_length(folded) = length(folded) THEN
        -- Short plain text has no word to cut, so it needs no query, which is most of the cost.
        IF octet_length(folded) <= 64 THEN
            RETURN array_to_tsvector(array_remove(regexp_split_to_array(lower(folded), '[^0-9a-z]+'), ''));
        END IF;
        folded := lower(folded);
    ELSE
        folded := lower(left(normalize(folded, NFKD), 100000) COLLATE "und-x-icu");
        folded := regexp_replace(folded, '[\u0300-\u036f]', '', 'g');
        folded := translate(folded, 'øłđðħıς', 'olddhiσ');
        folded := replace(replace(replace(folded, 'ß', 'ss'), 'æ', 'ae'), 'œ', 'oe');
        folded := regexp_replace(folded, '([\u3041-\u30ff\u3400-\u9fff])', ' \1 ', 'g');
    END IF;
    RETURN array_to_tsvector(ARRAY(
        SELECT left(word, 64)
        FROM regexp_split_to_table(folded, '[^0-9a-z\u00df-\u00f6\u00f8-\u1fff\u3041-\U0001efff\U00020000-\U0003ffff]+') AS word
        WHERE word <> ''
    ));
END $$;
