/** A script with all that it imports, or a style sheet, as text for a page. See scripts/build.js. */
declare module "*?bundled" {
  const text: string;
  export default text;
}
