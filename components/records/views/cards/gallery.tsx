import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { isPlainObject, own } from '@/lib/core/json/value';
import { asMedia } from '@/lib/core/schema/media';
import { type Field, idOf, type Row } from '@/lib/core/schema/model';
import { Thumbnail } from '../../../fields/media/thumbnail';
import { Button } from '../../../ui/button';
import { EmptyState } from '../../../ui/states';
import { Card } from './card';
import { MoreCards } from './more-cards';
import { type CardSource, useCards } from './source';

function Cover({ row, field }: { row: Row; field: Field }): ReactNode {
  const file = [own(row, field.relation?.name ?? '')]
    .flat()
    .find((item): item is Row => isPlainObject(item));
  return <Thumbnail file={file && asMedia(file)} className="aspect-4/3 w-full rounded-t-[7px]" />;
}

export function Gallery({ source, cover }: { source: CardSource; cover?: Field }): ReactNode {
  const list = useCards(source, undefined, { pageSize: 48 });
  if (list.data?.length === 0) {
    return (
      <EmptyState icon={SearchX} title="No records" text="There is nothing to show in this view.">
        {source.create && <Button onClick={() => source.create?.({})}>Add a record</Button>}
      </EmptyState>
    );
  }
  return (
    <div
      data-cards
      className="relative flex min-h-0 flex-1 flex-col gap-3 overflow-y-auto border-t bg-canvas p-3 md:p-4"
    >
      <ul className="grid grid-cols-[repeat(auto-fill,minmax(15rem,1fr))] gap-3 empty:hidden">
        {list.data?.map((row) => (
          <Card
            key={idOf(row)}
            source={source}
            row={row}
            cover={cover && <Cover row={row} field={cover} />}
          />
        ))}
      </ul>
      <MoreCards list={list} />
    </div>
  );
}
