import Link from 'next/link';
import type { ReactNode } from 'react';
import type { ImportReport } from '@/lib/client';
import { useSchema } from '../data/schema';
import { paths } from '../shell/paths';
import { Badges } from '../ui/badge';
import { formatCount } from '../ui/wording';

/** The resources of an import: what they will become, or once it is `done`, links to them. */
export function ReportTable({ report, done }: { report: ImportReport; done: boolean }): ReactNode {
  const schema = useSchema();
  return (
    <div className="overflow-hidden rounded-lg border">
      <table className="w-full text-left [&_:is(th,td)]:px-3">
        <thead className="bg-canvas text-xs text-muted">
          <tr className="h-8">
            <th className="font-medium">Resource</th>
            <th className="text-right font-medium">Records</th>
          </tr>
        </thead>
        <tbody>
          {report.resources.map(({ name, imported }) => (
            <tr key={name} className="h-9 border-t">
              <td className="wrap-anywhere">
                {done ? (
                  <Link href={paths.records(name)} prefetch={false} className="link font-medium">
                    {name}
                  </Link>
                ) : (
                  <span className="flex items-center gap-2">
                    <span className="font-medium">{name}</span>{' '}
                    <Badges labels={[schema.find(name) ? 'Exists' : 'New']} more="" />
                  </span>
                )}
              </td>
              <td className="text-right tabular-nums">{formatCount(imported)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
