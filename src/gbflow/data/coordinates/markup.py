"""A text as its reader sees it: without HTML and the marks of e-mail, and with its emoji named."""

import html
import re
import unicodedata

# A lone tag may be what the text is about, as in "my <div> is too wide".
IS_HTML = re.compile(
    r"</[a-z][\w:]*\s*>|<(br|hr|p)\s*/?>|<!(--|doctype)|<[a-z]\w* [\w-]+=[\"']", re.IGNORECASE
)
UNSEEN = re.compile(r"<(style|script|xml)\b.*?(</\1\s*>|\Z)|<!--.*?(-->|\Z)", re.I | re.DOTALL)
TAG = re.compile(r"<[/!?]?([a-z][\w:-]*)(?:\s[^<>]*)?(?:/?>|(?<=[\"'])[^<>]*\Z)", re.IGNORECASE)
BLOCKS = re.compile(r"br|hr|p|div|li|tr|h\d|blockquote|pre|table|title", re.IGNORECASE)
ENTITY = re.compile(r"&(amp;)*(#?\w+;)")  # html.unescape alone would also rewrite "this&nothing"

QUOTATION_MARKS = re.compile(r"^(?:[ \t]*>(?=[\s>]|[^\W\d]))+[ \t]*", re.MULTILINE)
REPLY_MARKS = re.compile(
    r"^On .{0,150}\d.{0,150}\swrote:[ \t]*$"
    r"|^-{2,20} ?(?:Original|Forwarded) Message ?-+"
    r"|^From:.*(?:\n(?:Sent|Date|To|Cc):.*){2,}(?:\nSubject:)?"
    r"|^-- \n(?:.+\n?){0,10}",  # the standard mark of a signature, and its lines
    re.IGNORECASE | re.MULTILINE,
)
LINK_PARAMETERS = re.compile(r"(https?://[^\s?]{1,300})\?\S+")
EMOJI = re.compile("[\u231a-\u23ff\u2600-\u27bf\u2b50-\u2b55\U0001f300-\U0001faff]")
EMOJI_STYLES = re.compile("[\ufe0e\ufe0f\U0001f3fb-\U0001f3ff]")  # colour or not, and skin tones


def readable(text: str) -> str:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if IS_HTML.search(text):
        text = _unescaped(_without_html(text))
    elif IS_HTML.search(text := _unescaped(text)):  # HTML that an export has escaped
        text = _without_html(text)
    text = REPLY_MARKS.sub("", QUOTATION_MARKS.sub("", text))
    text = LINK_PARAMETERS.sub(r"\1", text)
    return EMOJI.sub(_named, EMOJI_STYLES.sub("", text)).strip()


def _without_html(text: str) -> str:
    return TAG.sub(lambda tag: "\n" if BLOCKS.fullmatch(tag[1]) else " ", UNSEEN.sub(" ", text))


def _unescaped(text: str) -> str:
    return ENTITY.sub(lambda entity: html.unescape(f"&{entity[2]}"), text)


def _named(emoji: re.Match[str]) -> str:
    """By its name an emoji weighs as much as a word, and resembles those of like meaning."""
    return f" {emoji[0]} {unicodedata.name(emoji[0], f'u{ord(emoji[0]):x}').lower()} "
