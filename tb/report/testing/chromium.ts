import { type Browser, chromium } from 'playwright-core';
import { which } from 'zx';

/** The system's Chromium, or the browser that `CHROMIUM` names. It looks up no host. */
export function launchChromium(): Promise<Browser> {
  const executablePath =
    process.env.CHROMIUM ||
    ['chromium', 'chromium-browser']
      .map((name) => which.sync(name, { nothrow: true }))
      .find(Boolean);
  if (!executablePath) throw new Error('Chromium is not on the PATH; make test installs it');
  const args = ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND'];
  return chromium.launch({ executablePath, args });
}
