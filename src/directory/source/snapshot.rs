//! Everyone at a source, and the groups that they are in.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::connection::Connection;
use super::{RemoteGroup, RemotePerson, Server, Trouble};
use crate::clock::Time;
use crate::directory::dn;

pub(super) struct Snapshot {
    pub people: Vec<RemotePerson>,
    /// Each with its members at any depth, as places in `people`.
    pub groups: Vec<(RemoteGroup, BTreeSet<usize>)>,
}

pub(super) async fn take(server: &Server, now: Time) -> Result<Snapshot, String> {
    let read = async |connection: &mut Connection| read(connection, now).await;
    server.anywhere(read).await.map(|(_, snapshot)| snapshot)
}

async fn read(connection: &mut Connection<'_>, now: Time) -> Result<Snapshot, Trouble> {
    let settings = &connection.server.settings;
    let (mut people, mut groups, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    let attributes = settings.person_attributes();
    for entry in connection.all(&settings.base, settings.people(), &attributes).await? {
        let person = settings.person(&entry, now).map_err(|cause| connection.trouble(&cause))?;
        if !seen.insert(person.id.clone()) {
            let twice =
                format!("{} shares its {} with another entry", entry.dn, settings.names("id"));
            return Err(connection.trouble(&twice));
        }
        people.push(person);
    }
    if settings.read_groups {
        let (base, filter) = settings.groups();
        for entry in connection.all(base, filter, &settings.group_attributes(true)).await? {
            let group = settings.group(&entry).map_err(|cause| connection.trouble(&cause))?;
            groups
                .push((group, entry.texts(settings.names("group_members")).map(dn::key).collect()));
        }
    }
    Ok(Snapshot { groups: flatten(&people, groups), people })
}

/// A member is named by its DN or, in a `posixGroup`, its login ID.
fn flatten(
    people: &[RemotePerson],
    groups: Vec<(RemoteGroup, Vec<String>)>,
) -> Vec<(RemoteGroup, BTreeSet<usize>)> {
    let by_login = people.iter().zip(0..).map(|(it, at)| (crate::input::key(&it.login_id), at));
    let by_dn = people.iter().zip(0..).map(|(person, at)| (dn::key(&person.dn), at));
    let places: HashMap<String, usize> = by_login.chain(by_dn).collect();
    let listed: HashMap<String, &Vec<String>> =
        groups.iter().map(|(group, members)| (dn::key(&group.dn), members)).collect();
    let everyone_in = |members: &Vec<String>| {
        let (mut found, mut seen) = (BTreeSet::new(), HashSet::new());
        let mut edge: Vec<&String> = members.iter().collect();
        while let Some(member) = edge.pop() {
            found.extend(places.get(member));
            edge.extend(
                listed.get(member).filter(|_| seen.insert(member)).into_iter().copied().flatten(),
            );
        }
        found
    };
    groups.iter().map(|(group, members)| (group.clone(), everyone_in(members))).collect()
}
