import type { FeatureStep } from '../../records';
import { followLiveValues } from './formulas';
import { releaseDraftLinks } from './links';
import { guardScheduled } from './scheduled';

export { discardDraft } from './discard';
export { admitPreview, issuePreview } from './preview';
export { releaseClock } from './releases/clock';
export * from './releases/releases';
export { cancelSchedule, carryOutAt } from './releases/schedule';
export { releaseActions, releaseStatuses } from './releases/store';
export { draftState, resolveConflicts } from './state';
export { draftRows, requireDrafting, showingDrafts } from './subject';

/** What drafts add to every write. */
export const draftSteps: FeatureStep[] = [guardScheduled, releaseDraftLinks, followLiveValues];
