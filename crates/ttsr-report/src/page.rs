//! Puts the template, the style, the script and the data together.

use ttsr_graph::GraphError;

use crate::Report;
use crate::data::Data;

const TEMPLATE: &str = include_str!("../page/report.html");
const STYLE: &str = include_str!("../page/report.css");
const SCRIPT: &str = concat!(
    include_str!("../page/model.js"),
    include_str!("../page/view.js"),
    include_str!("../page/drawing.js"),
    include_str!("../page/navigation.js"),
    include_str!("../page/flow.js"),
    include_str!("../page/blocks.js"),
    include_str!("../page/groups.js"),
    include_str!("../page/interval.js"),
    include_str!("../page/pathway.js"),
    include_str!("../page/kinds.js"),
    include_str!("../page/time.js"),
    include_str!("../page/members.js"),
    include_str!("../page/node.js"),
    include_str!("../page/contrast.js"),
    include_str!("../page/picture.js"),
    include_str!("../page/makeup.js"),
    include_str!("../page/why.js"),
    include_str!("../page/main.js"),
);

impl Report<'_> {
    /// The page, in O(edges + n log n).
    ///
    /// # Errors
    /// If the roles do not fit the network's graph or the hierarchy.
    pub fn render(&self) -> Result<String, GraphError> {
        // All text reaches the page as JSON, in which no `<` is left to end the script element.
        let json = serde_json::to_string(&Data::new(self)?)
            .expect("the data has only string keys")
            .replace('<', "\\u003c");
        let (head, tail) =
            TEMPLATE.split_once("/*data*/").expect("the template has a place for the data");
        Ok([
            &head.replacen("/*style*/", STYLE, 1),
            json.as_str(),
            &tail.replacen("/*script*/", SCRIPT, 1),
        ]
        .concat())
    }
}
