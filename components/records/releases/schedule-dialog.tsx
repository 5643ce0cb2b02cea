import { type ReactNode, useState } from 'react';
import { fromLocalText, toLocalText, viewerZone } from '../../fields/local-time';
import { FormDialog } from '../../ui/form-dialog';
import { FormRow } from '../../ui/form-row';
import { Input } from '../../ui/inputs';

interface ScheduleDialogProps {
  title: string;
  /** The time that is set already. */
  at?: string | null;
  busy: boolean;
  error?: Error | null;
  onSchedule(at: string): void;
  onClose(): void;
}

export function ScheduleDialog({
  at,
  error = null,
  onSchedule,
  ...dialog
}: ScheduleDialogProps): ReactNode {
  const [text, setText] = useState(at ? toLocalText(at) : '');
  const [problem, setProblem] = useState<string>();
  const submit = (): void => {
    const moment = fromLocalText(text);
    if (!moment) setProblem('Enter a day and a time.');
    // The API would take a slip of the year or the month to mean now.
    else if (Date.parse(moment) <= Date.now()) setProblem('That time has passed.');
    else onSchedule(moment);
  };
  return (
    <FormDialog {...dialog} action="Schedule" changed={false} error={error} onSubmit={submit}>
      <FormRow label="Time" note={viewerZone()} error={problem}>
        {(links) => (
          <Input
            {...links}
            type="datetime-local"
            value={text}
            onChange={(event) => {
              setText(event.target.value);
              setProblem(undefined);
            }}
          />
        )}
      </FormRow>
    </FormDialog>
  );
}
