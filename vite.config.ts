import react from '@vitejs/plugin-react';
import { defineConfig, type Plugin } from 'vite';
import { VitePWA } from 'vite-plugin-pwa';
import { LicenceNotices } from './tools/licence-notices.ts';

/** The terminal writes style elements. Firmware is fetched by the worker, which a page's policy does not bind. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'self'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data:",
  "object-src 'none'",
  "frame-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

/** In the page itself, as a static host may send no headers. The development server needs inline scripts. */
const contentSecurityPolicy: Plugin = {
  name: 'content-security-policy',
  apply: 'build',
  transformIndexHtml: (html) =>
    html.replace(
      /<meta charset[^>]*>/,
      `$&\n    <meta http-equiv="Content-Security-Policy" content="${CONTENT_SECURITY_POLICY}" />`,
    ),
};

const offline = VitePWA({
  injectRegister: false,
  manifest: {
    name: 'K10 Board',
    short_name: 'K10 Board',
    description: 'Run Kinetis MK10 firmware on a virtual board.',
    theme_color: '#14453d',
    background_color: '#101416',
    icons: [{ src: 'icon.svg', sizes: 'any', type: 'image/svg+xml' }],
  },
  includeManifestIcons: false,
  workbox: {
    globPatterns: ['**/*.{html,js,css,wasm,svg,json,elf,c,h,yaml,txt}'],
    // The page reads its query itself, and other pages may lie beside it.
    ignoreURLParametersMatching: [/.*/],
    navigateFallback: null,
    clientsClaim: true,
    inlineWorkboxRuntime: true,
  },
});

const notices = new LicenceNotices();
// The service worker is bundled last, as it lists every other file.
notices.addWithDependencies('workbox-precaching');

export default defineConfig({
  // Relative, so that the page works from any sub-path of any static host.
  base: './',
  plugins: [react(), contentSecurityPolicy, notices.plugin({ emit: true }), offline],
  server: { host: '127.0.0.1' },
  worker: {
    format: 'es',
    plugins: () => [notices.plugin()],
    rolldownOptions: {
      // So that an index file brings only what is taken from it.
      treeshake: { moduleSideEffects: false },
      output: { comments: { annotation: false }, topLevelVar: false },
    },
  },
  build: { outDir: 'dist/page', target: 'es2023', chunkSizeWarningLimit: 700 },
});
