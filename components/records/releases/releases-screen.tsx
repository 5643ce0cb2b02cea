'use client';

import { Rocket } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Release } from '@/lib/client';
import { Loaded } from '../../ui/loaded';
import { ScreenBody, ScreenHeader } from '../../ui/screen';
import { Section } from '../../ui/section';
import { EmptyState } from '../../ui/states';
import { useReleases } from './queries';
import { ReleaseCard } from './release-card';

const headings = { failed: 'Failed', scheduled: 'Scheduled', open: 'Open', published: 'Published' };
/** Each open card reads its records. */
const mostOpen = 5;

function Releases({ releases }: { releases: Release[] }): ReactNode {
  if (releases.length === 0) {
    return (
      <EmptyState
        icon={Rocket}
        title="No releases yet"
        text="Tick records in a resource that has drafts, and choose “Add to release”."
      />
    );
  }
  return (
    <ScreenBody>
      {Object.entries(headings).map(([status, heading]) => {
        const listed = releases.filter((release) => release.status === status);
        if (status === 'scheduled') listed.sort((a, b) => String(a.at).localeCompare(String(b.at)));
        return (
          listed.length > 0 && (
            <Section key={status} title={heading}>
              {listed.map((release, position) => (
                <ReleaseCard
                  key={release.id}
                  release={release}
                  startsOpen={status !== 'published' && position < mostOpen}
                />
              ))}
            </Section>
          )
        );
      })}
    </ScreenBody>
  );
}

export function ReleasesScreen(): ReactNode {
  return (
    <>
      <ScreenHeader
        title="Releases"
        detail="Drafts that are published together, and all that is scheduled."
      />
      <Loaded query={useReleases()} what="The releases">
        {(releases) => <Releases releases={releases} />}
      </Loaded>
    </>
  );
}
