import { memo, type ReactNode, use } from 'react';
import { isPlainObject, own } from '@/lib/core/json/value';
import { traitsOf } from '@/lib/core/schema/built-in';
import { asMedia } from '@/lib/core/schema/media';
import { type Field, keysIn, type Relation, type Row } from '@/lib/core/schema/model';
import { recordLabel, shortId } from '../../data/labels';
import { shapeOf } from '../../fields/base/controls';
import { namesInCell } from '../../fields/relation';
import { NotSet } from '../../fields/base/not-set';
import { ValueCell } from '../../fields/value';
import { Thumbnails } from '../../fields/media/thumbnail';
import { Badges } from '../../ui/badge';
import { formatCount } from '../../ui/wording';
import { LanguagesContext } from '../../data/languages';
import { translationName } from '@/lib/core/schema/locales/translations';

/** One more than is shown, to know that there are more where the records replace their keys. */
export const relatedPerRow = namesInCell + 1;

function RelatedCell(props: { row: Row; field: Field; relation: Relation }): ReactNode {
  const { row, field, relation } = props;
  const records = [own(row, relation.name)]
    .flat()
    .filter((item): item is Row => isPlainObject(item));
  const replacesKeys = relation.name === field.name && records.length > 0;
  const keys = replacesKeys ? null : keysIn(own(row, field.name));
  const labels =
    records.length > 0
      ? records.map((record) => recordLabel(relation.target, record))
      : (keys ?? []).map((key) => `#${shortId(key)}`);
  if (labels.length === 0) return <NotSet />;

  const hidden = (keys?.length ?? labels.length) - namesInCell;
  const more = keys ? `+${formatCount(hidden)}` : 'and more';
  if (traitsOf(relation.target).holdsFiles && records.length > 0) {
    const files = records.slice(0, namesInCell).map(asMedia);
    return <Thumbnails files={files} more={hidden > 0 ? more : ''} />;
  }
  return (
    <Badges tone="record" labels={labels.slice(0, namesInCell)} more={hidden > 0 ? more : ''} />
  );
}

/** A missing translation shows the text that is to be translated. */
function Gap({ row, field }: { row: Row; field: Field }): ReactNode {
  const code = use(LanguagesContext).locales[0]?.code ?? '';
  const original = own(row, translationName(field.name, code)) ?? null;
  if (original === null) return <ValueCell shape={shapeOf(field)} value={null} />;
  return (
    <span title="Not translated" className="relative text-muted italic">
      <span className="sr-only">Not translated: </span>
      <ValueCell shape={shapeOf(field)} value={original} />
    </span>
  );
}

export const GridCell = memo(function GridCell({ row, field }: { row: Row; field: Field }) {
  if (field.uid === 'filename' && 'mimeType' in row) return <Thumbnails files={[asMedia(row)]} />;
  if (field.relation) return <RelatedCell row={row} field={field} relation={field.relation} />;
  const value = own(row, field.name) ?? null;
  if (value === null && field.definition.localized) return <Gap row={row} field={field} />;
  return <ValueCell shape={shapeOf(field)} value={value} />;
});
