/** Moves the focus to a control, with its text selected so that typing replaces it. */
export function enter(control: HTMLElement | null | undefined): void {
  control?.focus();
  if (control instanceof HTMLInputElement) control.select();
}
