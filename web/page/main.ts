// The page on its own.

import { start } from './page.ts';

start();
