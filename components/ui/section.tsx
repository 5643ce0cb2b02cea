import type { ReactNode } from 'react';

interface SectionProps {
  title: string;
  lead?: string;
  /** Stands at the far end of the heading. */
  action?: ReactNode;
  children: ReactNode;
}

export function Section({ title, lead, action, children }: SectionProps): ReactNode {
  return (
    <section className="flex min-w-0 flex-col gap-3">
      <div className="flex items-center justify-between gap-3">
        <div>
          <h2 className="text-[0.9375rem] font-semibold">{title}</h2>
          {lead && <p className="text-muted">{lead}</p>}
        </div>
        {action}
      </div>
      {children}
    </section>
  );
}
