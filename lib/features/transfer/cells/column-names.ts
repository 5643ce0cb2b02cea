import { wordsOf } from '../infer/words';

const says =
  (pattern: RegExp) =>
  (name: string): boolean =>
    pattern.test(wordsOf(name).join(' '));

/** What a column's name suggests about its cells. */
export const names = {
  /** Digits that nobody adds up. */
  digits: says(
    /(^| )(phone|telephone|tel|fax|zip|zipcode|postcode|postal|plz|isbn|ean|upc|gtin|ssn|barcode)( (number|no|code))?$/,
  ),
  /** Something that may be a number, but of which `1.10` is not `1.1`. */
  code: says(
    /(^| )(version|versions|ver|release|build|firmware|revision|rev|section|chapter|clause|paragraph|verse|wbs|icd|code|sku|ref|id)( (number|no|\d+))?$/,
  ),
  keys: says(/(^| )(ids|uuids|keys)$|(^| )id list$/),
  date: says(/(^| )(date|day|time|at|on|due|born|seen|start|end|[a-z]+ed)$|^date /),
  past: says(
    /birth|(^| )(born|dob|bday|died|death|hired?|founded|joined|created|geb)( |$)|geburt|geboren|geboorte|naissance|nacimiento|nasc|urodz|narozen|rozhden/,
  ),
  future: says(/expir|matur|renew|deadline|(^| )(due|until|end|ends|valid|next|planned)( |$)/),
};
