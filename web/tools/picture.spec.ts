// Takes the README's picture of the page. `scripts/pictures` runs it.

import { join } from 'node:path';

import { WEB } from '../tests/page/support/host.ts';
import { test } from '../tests/page/support/test.ts';

test.use({ colorScheme: 'dark', viewport: { width: 1280, height: 720 } });

test('the page, playing', async ({ visitor, page, speakers }) => {
  await visitor.open();
  await visitor.button('Play').click();
  await speakers.listen(4.8);
  await page.screenshot({ path: join(WEB, '../docs/images/page.png') });
});
