//! The paper's real networks: their files, and where to get them.

use std::path::{Path, PathBuf};

use ttsr_graph::Network;
use ttsr_io::{Column, NodeTable, ReadOptions, Weight, read_path};

use crate::Truth;

pub(super) struct Source {
    pub name: &'static str,
    file: &'static str,
    home: &'static str,
    columns: [usize; 2],
}

const fn source(name: &'static str, file: &'static str, home: &'static str) -> Source {
    Source { name, file, home, columns: [1, 2] }
}

pub(super) const EMAIL: Source =
    source("email-eu-core", "email-Eu-core.txt", "snap.stanford.edu/data/email-Eu-core.html");
const DEPARTMENTS: &str = "email-Eu-core-department-labels.txt";

pub(super) const UNLABELLED: [Source; 10] = [
    source("collegemsg", "CollegeMsg.txt", "snap.stanford.edu/data/CollegeMsg.html"),
    source(
        "radoslaw-email",
        "ia-radoslaw-email.edges",
        "networkrepository.com/ia-radoslaw-email.php",
    ),
    source("email-dnc", "email-dnc.edges", "networkrepository.com/email-dnc.php"),
    source("wiki-vote", "wiki-Vote.txt", "snap.stanford.edu/data/wiki-Vote.html"),
    source(
        "wiki-rfa",
        "wikirfa.csv",
        "snap.stanford.edu/data/wiki-RfA.html (save it as voter,candidate rows)",
    ),
    source(
        "bitcoin-alpha",
        "soc-sign-bitcoinalpha.csv",
        "snap.stanford.edu/data/soc-sign-bitcoin-alpha.html",
    ),
    source(
        "bitcoin-otc",
        "soc-sign-bitcoinotc.csv",
        "snap.stanford.edu/data/soc-sign-bitcoin-otc.html",
    ),
    source("advogato", "out.advogato", "konect.cc/networks/advogato"),
    Source { columns: [3, 5], ..source("openflights", "routes.dat", "openflights.org/data.php") },
    source("wikispeedia", "links.tsv", "snap.stanford.edu/data/wikispeedia.html"),
];

impl Source {
    /// The file, gzipped or not, in the data folder or in a folder named after the network.
    fn find(&self, data: Option<&Path>, file: &str) -> Result<PathBuf, String> {
        let folders = data.into_iter().flat_map(|data| [data.join(self.name), data.to_owned()]);
        let found = folders
            .flat_map(|folder| [folder.join(format!("{file}.gz")), folder.join(file)])
            .find(|path| path.is_file());
        let folder =
            data.map_or("a folder passed as --data".to_owned(), |data| data.display().to_string());
        found.ok_or_else(|| {
            format!(
                "{} is missing: get {file} from https://{} and put it in {folder}",
                self.name, self.home
            )
        })
    }

    /// Each row counts 1, as in the paper.
    pub fn load(&self, data: Option<&Path>) -> Result<Network, String> {
        let mut options = ReadOptions::default();
        [options.source, options.target] =
            self.columns.map(|column| Some(Column::Position(column)));
        options.weight = Weight::Unweighted;
        Ok(read_path(self.find(data, self.file)?, &options)
            .map_err(|error| self.unreadable(error))?
            .0)
    }

    pub fn load_labelled(&self, data: Option<&Path>) -> Result<(Network, Truth), String> {
        let network = self.load(data)?;
        let table = NodeTable::read(self.find(data, DEPARTMENTS)?, &network)
            .map_err(|error| self.unreadable(error))?;
        let departments =
            table.values(&Column::Position(2)).map_err(|error| self.unreadable(error))?;
        let truth = Truth::from_names([&departments; 2]);
        Ok((network, truth))
    }

    fn unreadable(&self, error: ttsr_io::ReadError) -> String {
        format!("{} was left out: {error}; the original is at https://{}", self.name, self.home)
    }
}
