/** Next.js calls this once, as its server starts. */
export async function register(): Promise<void> {
  if (process.env.NEXT_RUNTIME !== 'nodejs') return;
  const { noteArrivals } = await import('./lib/server/arrival');
  noteArrivals();
}
