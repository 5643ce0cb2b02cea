import { clsx } from 'clsx';
import { Dialog as Primitive } from 'radix-ui';
import { type ReactNode, useState } from 'react';
import { Button } from './button';
import { focusFirstInput } from './form-row';
import { ErrorNotice } from './notice';

const centred =
  'top-[10dvh] left-1/2 max-h-[82dvh] w-[calc(100vw-1.5rem)] -translate-x-1/2 animate-appear rounded-xl border bg-raised';

const placements = {
  centre: `${centred} max-w-120`,
  wide: `${centred} max-w-160`,
  right: 'inset-y-0 right-0 w-full animate-slide bg-surface sm:w-150 sm:border-l',
  left: 'inset-y-0 left-0 w-72 animate-appear border-r bg-canvas',
};

interface ModalProps {
  placement: keyof typeof placements;
  /** Asked for by Escape or a click outside. The owner closes it by no longer drawing it. */
  onClose(): void;
  children: ReactNode;
}

export const ModalTitle = Primitive.Title;

export function Modal({ placement, onClose, children }: ModalProps): ReactNode {
  // Radix returns the focus to a trigger, and a modal that the URL opens has none.
  const [opener] = useState(() => document.activeElement);
  return (
    <Primitive.Root open onOpenChange={onClose}>
      <Primitive.Portal>
        <Primitive.Overlay className="fixed inset-0 z-40 animate-appear bg-scrim" />
        <Primitive.Content
          data-modal
          aria-describedby={undefined}
          className={clsx(
            'fixed z-40 flex flex-col shadow-float outline-none',
            placements[placement],
          )}
          onOpenAutoFocus={(event) => {
            if (!(event.target instanceof HTMLElement)) return;
            // Focusing the menu's first input would raise a phone's keyboard over it.
            if (placement === 'left') event.target.focus();
            // A panel under this one has taken back the focus that the form gave its first input.
            else if (placement === 'right') focusFirstInput(event.target.querySelector('form'));
            if (event.target.contains(document.activeElement)) event.preventDefault();
          }}
          onCloseAutoFocus={(event) => {
            event.preventDefault();
            if (opener instanceof HTMLElement) opener.focus();
          }}
        >
          {children}
        </Primitive.Content>
      </Primitive.Portal>
    </Primitive.Root>
  );
}

interface DialogProps {
  title: string;
  wide?: boolean;
  onClose(): void;
  actions?: ReactNode;
  children: ReactNode;
}

export function Dialog({ title, wide, onClose, actions, children }: DialogProps): ReactNode {
  return (
    <Modal placement={wide ? 'wide' : 'centre'} onClose={onClose}>
      <ModalTitle className="px-5 pt-5 text-base font-semibold wrap-anywhere">{title}</ModalTitle>
      <div className="flex flex-col gap-3 overflow-y-auto px-5 pt-2 pb-5">{children}</div>
      {actions && <div className="flex justify-end gap-2 border-t px-5 py-3">{actions}</div>}
    </Modal>
  );
}

interface ConfirmProps extends Omit<DialogProps, 'actions'> {
  confirm: string;
  cancel?: string;
  tone?: 'danger' | 'primary';
  busy?: boolean;
  disabled?: boolean;
  error?: Error | null;
  onConfirm(): void;
}

export function ConfirmDialog(props: ConfirmProps): ReactNode {
  const { title, confirm, cancel = 'Cancel', tone = 'danger', error = null, onClose } = props;
  const actions = (
    <>
      <Button onClick={onClose}>{cancel}</Button>
      <Button tone={tone} busy={props.busy} disabled={props.disabled} onClick={props.onConfirm}>
        {confirm}
      </Button>
    </>
  );
  return (
    <Dialog title={title} wide={props.wide} onClose={onClose} actions={actions}>
      {props.children}
      <ErrorNotice error={error} />
    </Dialog>
  );
}

export function ConfirmDiscard(props: Pick<ConfirmProps, 'onConfirm' | 'onClose'>): ReactNode {
  return (
    <ConfirmDialog {...props} title="Discard your changes?" confirm="Discard" cancel="Keep editing">
      <p className="text-muted">They have not been saved.</p>
    </ConfirmDialog>
  );
}
