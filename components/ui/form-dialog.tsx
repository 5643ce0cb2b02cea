import { type ReactNode, type SyntheticEvent, useId, useState } from 'react';
import { Button } from './button';
import { ConfirmDiscard, Dialog } from './dialog';
import { showFirstProblem } from './form-row';
import { ErrorNotice } from './notice';

interface FormDialogProps {
  title: string;
  action: string;
  wide?: boolean;
  /** Something has been entered, so closing asks first. */
  changed: boolean;
  busy: boolean;
  /** A failure that has no input to stand beside. */
  error: Error | null;
  onSubmit(): void;
  onClose(): void;
  children: ReactNode;
}

export function FormDialog(props: FormDialogProps): ReactNode {
  const id = useId();
  const [discarding, setDiscarding] = useState(false);
  const close = (): void => (props.changed ? setDiscarding(true) : props.onClose());
  const submit = (event: SyntheticEvent<HTMLFormElement>): void => {
    // React also brings here the submissions of forms in popovers that this one opened.
    if (event.target !== event.currentTarget) return;
    event.preventDefault();
    if (!props.busy) props.onSubmit();
    showFirstProblem(event.currentTarget);
  };
  const actions = (
    <div className="flex min-w-0 flex-1 flex-wrap justify-end gap-2">
      <div className="max-h-32 w-full overflow-y-auto empty:hidden">
        <ErrorNotice error={props.error} />
      </div>
      <Button onClick={close}>Cancel</Button>
      <Button type="submit" form={id} tone="primary" busy={props.busy}>
        {props.action}
      </Button>
    </div>
  );
  return (
    <Dialog title={props.title} wide={props.wide} onClose={close} actions={actions}>
      <form id={id} noValidate className="flex flex-col gap-4" onSubmit={submit}>
        {props.children}
      </form>
      {discarding && (
        <ConfirmDiscard onConfirm={props.onClose} onClose={() => setDiscarding(false)} />
      )}
    </Dialog>
  );
}
