import type { Resource } from '@/lib/core/schema/model';
import { useRights } from '../../../data/abilities';
import { useTranslated, useWholeRecord } from '../../../data/languages';
import { languageIn } from '../../list/language';
import { useView } from '../../list/use-view';
import type { Destination } from './writes';

/** The grid writes what it shows: drafts for those who see them, and the chosen language. */
export function useDestination(resource: Resource): Destination {
  return {
    resource: useTranslated(resource),
    drafts: useRights(resource).drafts,
    language: languageIn(useView().view),
    whole: useWholeRecord(resource),
  };
}
