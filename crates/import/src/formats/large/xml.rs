//! XML as simulators accept it. Entities are never expanded, and nothing is fetched.

use roxmltree::{Document, Node, ParsingOptions};

use crate::error::{Result, fault, quoted, require};
use crate::formats::text;

/// Each costs about a hundred bytes.
const MOST_NODES: u32 = 5_000_000;
/// Stands for each colon in a name. Gazebo knows no namespaces, so its files have prefixes that are
/// not declared, and names such as `gz::system_priority`. This mark is allowed in XML's names.
const COLON: char = '\u{2c8}';

/// Hands the root element to `read`.
pub(super) fn with_root<T>(bytes: &[u8], read: impl FnOnce(Node) -> Result<T>) -> Result<T> {
    let bytes = text::to_utf8(bytes);
    let text = text::decode(&bytes);
    let (start, root) = text::xml_root(&text).ok_or_else(|| fault!("it is empty, or not XML"))?;
    let (prolog, body) = text.split_at(start);
    require!(
        !without_comments(prolog).contains("<!ENTITY"),
        "it declares XML entities, which are not expanded: do that first with `xmllint --noent --dropdtd`"
    );
    let body = without_comments(body);
    // Gazebo heeds nothing after the root.
    let end_tag = format!("</{root}>");
    let body = body.rfind(&end_tag).map_or(&*body, |start| &body[..start + end_tag.len()]);
    // The prolog says nothing that is needed, and is often malformed. Its lines still count.
    let xml = line_ends(prolog) + &well_formed(body);
    let options = ParsingOptions { nodes_limit: MOST_NODES, ..ParsingOptions::default() };
    let document = Document::parse_with_options(&xml, options)
        .map_err(|error| fault!("its XML is damaged: {}", error.to_string().replace(COLON, ":")))?;
    read(document.root_element())
}

/// Mends what Gazebo's parser lets pass and XML forbids.
fn well_formed(mut rest: &str) -> String {
    let mut kept = String::with_capacity(rest.len());
    while let Some(start) = rest.find(['<', '&']) {
        kept += &rest[..start];
        rest = &rest[start..];
        let length = if rest.starts_with('&') {
            kept += ampersand(rest);
            1
        } else if rest.starts_with("<![CDATA[") {
            let length = rest.find("]]>").unwrap_or(rest.len());
            kept += &rest[..length];
            length
        } else {
            push_tag(rest, &mut kept)
        };
        rest = &rest[length..];
    }
    kept + rest
}

/// Copies the tag that `text` starts with, and returns its length there.
fn push_tag(text: &str, kept: &mut String) -> usize {
    let mut quote = None;
    for (at, mark) in text.char_indices() {
        match (mark, quote) {
            (':', None) => kept.push(COLON),
            ('<', Some(_)) => *kept += "&lt;",
            ('&', Some(_)) => *kept += ampersand(&text[at..]),
            _ => kept.push(mark),
        }
        match (mark, quote) {
            ('>', None) => return at + 1,
            ('"' | '\'', None) => quote = Some(mark),
            _ if quote == Some(mark) => {
                quote = None;
                // The next attribute may follow with no space.
                kept.extend(text[at + 1..].starts_with(char::is_alphabetic).then_some(' '));
            }
            _ => {}
        }
    }
    text.len()
}

/// What to write for the ampersand that `text` starts with. One that starts no reference is text.
fn ampersand(text: &str) -> &'static str {
    let references = ["&#", "&amp;", "&lt;", "&gt;", "&quot;", "&apos;"];
    if references.iter().any(|reference| text.starts_with(reference)) { "&" } else { "&amp;" }
}

fn line_ends(text: &str) -> String {
    text.matches('\n').collect()
}

/// People put "--" in comments, which XML forbids, and comments in the middle of numbers.
fn without_comments(mut rest: &str) -> String {
    let mut kept = String::with_capacity(rest.len());
    while let Some((before, after)) = rest.split_once("<!--")
        && let Some((comment, after)) = after.split_once("-->")
    {
        kept += before;
        kept += &line_ends(comment);
        rest = after;
    }
    kept + rest
}

pub(super) fn name<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

/// Whether its name has a colon, which marks an element that is no part of the format.
pub(super) fn is_custom(node: Node) -> bool {
    name(node).contains(COLON)
}

pub(super) fn has_prefix(node: Node, prefix: &str) -> bool {
    name(node).split_once(COLON).is_some_and(|(own, _)| own == prefix)
}

pub(super) fn is_set(node: Node, attribute: &str) -> bool {
    let value = node.attribute(attribute).unwrap_or_default().trim();
    value == "1" || value.eq_ignore_ascii_case("true")
}

pub(super) fn children<'a, 'i>(
    node: Node<'a, 'i>,
    tag: &str,
) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(move |child| name(*child) == tag)
}

pub(super) fn child<'a, 'i>(node: Node<'a, 'i>, tag: &str) -> Option<Node<'a, 'i>> {
    children(node, tag).next()
}

pub(super) fn child_text<'a>(node: Node<'a, '_>, tag: &str) -> Option<&'a str> {
    child(node, tag)?.text().map(str::trim).filter(|text| !text.is_empty())
}

/// An error about an element, with its line.
pub(super) fn at(node: Node, complaint: &str) -> crate::Error {
    let line = node.document().text_pos_at(node.range().start).row;
    fault!("line {line}: <{}> {complaint}", name(node))
}

pub(super) fn numbers(node: Node) -> Result<Vec<f64>> {
    numbers_in(node.text().unwrap_or_default(), node)
}

fn numbers_in(words: &str, node: Node) -> Result<Vec<f64>> {
    let number = |word: &str| {
        let complaint = || at(node, &format!("holds {}, which is not a number", quoted(word)));
        text::number(word.trim_end_matches(',')).ok_or_else(complaint)
    };
    words.split_whitespace().map(number).collect()
}

pub(super) fn array<const N: usize>(node: Node) -> Result<[f64; N]> {
    numbers(node)?.try_into().map_err(|_| at(node, &format!("must hold {N} numbers")))
}

/// Numbers that may be left out. SDF has them in a child, and URDF in an attribute.
pub(super) fn field<const N: usize>(node: Node, name: &str, default: [f64; N]) -> Result<[f64; N]> {
    let Some(words) = node.attribute(name) else {
        return child(node, name).map_or(Ok(default), array);
    };
    let miscounted = |_| at(node, &format!("must have {N} numbers as its {name}"));
    numbers_in(words, node)?.try_into().map_err(miscounted)
}
