import { useEffect, useEffectEvent } from 'react';
import type { DraftState } from '@/lib/client';
import { idOf } from '@/lib/core/schema/model';
import { useRecordsReload } from '../../../data/records';
import type { RecordForm } from '../use-record-form';

const pauseMs = 1_500;

/** Saves a draft after each pause in typing. Answers whether the form's edits are saved unasked. */
export function useAutosave(
  form: RecordForm,
  state: DraftState | undefined,
  isWanted: boolean,
  onCreated?: (id: string) => void,
): boolean {
  const reloadRecords = useRecordsReload();
  // A scheduled draft goes live as it is then, so only a deliberate save may change it.
  const isUnscheduled = form.base
    ? state?.schedule.every(({ status }) => status !== 'scheduled') === true
    : true;
  const isOn = isWanted && isUnscheduled && !form.conflict && form.editCount > 0;
  const isDue = isOn && form.dirty;
  const save = useEffectEvent(async (): Promise<void> => {
    const saved = await form.save({ unasked: true });
    if (!saved) return;
    reloadRecords();
    if (!form.base) onCreated?.(String(idOf(saved)));
  });
  useEffect(() => {
    if (!isDue) return;
    const timer = setTimeout(() => void save(), pauseMs);
    return () => clearTimeout(timer);
  }, [isDue, form.editCount]);
  return isOn;
}
