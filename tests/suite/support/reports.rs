//! Lab Reports, with the resource type `report` and a token to ask about it.

use serde_json::{Value, json};

use super::{Api, World};

pub struct Reports {
    pub world: World,
    pub api: Api,
}

/// `words` are a subject, an action and a report. The keys of `more` have dots, as `context.label` does.
pub fn question(words: &str, more: Value) -> Value {
    let [who, action, id] = words.split(' ').collect::<Vec<_>>()[..] else { panic!("{words}") };
    let mut body = json!({ "subject": { "type": "user", "id": who }, "action": { "name": action }, "resource": { "type": "report", "id": id } });
    for (path, value) in more.as_object().into_iter().flatten() {
        *path.split('.').fold(&mut body, |inside, key| &mut inside[key]) = value.clone();
    }
    body
}

impl Reports {
    /// Ana, Lee and Noor are viewers, and Lee a submitter. `keys` are further lines of the type.
    pub fn with(keys: &str) -> Self {
        let world = World::with(super::BEHIND_PROXY, "");
        for (login_id, role) in [("ana", "viewer"), ("lee", "submitter"), ("noor", "viewer")] {
            world.user(login_id, &format!("roles = ['lab-reports:{role}']"));
        }
        world.lab(&format!("attribute = [{{ name = 'ward', type = 'text' }}]\n[[app.resource_type]]\nname = 'report'\nactions = ['read', 'sign']\n{keys}"));
        Self { api: Api::of(&world, "lab-reports"), world }
    }

    pub fn file(name: &str, effect: &str, keys: &str) -> String {
        format!(
            "[[app]]\nslug = 'lab-reports'\n[[app.policy]]\nname = '{name}'\neffect = '{effect}'\nresource_type = 'report'\n{keys}"
        )
    }

    pub fn policy(&self, name: &str, effect: &str, keys: &str) {
        self.world.apply(&Self::file(name, effect, keys));
    }

    #[track_caller]
    pub fn answer(&self, words: &str, more: Value) -> Value {
        self.api.ask("evaluation", &question(words, more)).json(200)
    }

    #[track_caller]
    pub fn why_with(&self, words: &str, more: Value) -> String {
        let answer = self.answer(words, more);
        let reason = answer["context"]["reason"].as_str().unwrap();
        assert_eq!(answer["decision"], ["allowed", "delegated"].contains(&reason));
        reason.into()
    }

    #[track_caller]
    pub fn why(&self, words: &str) -> String {
        self.why_with(words, json!({}))
    }

    /// Until the end of tomorrow.
    #[track_caller]
    pub fn lend(&self, from: &str, to: &str, action: &str, resources: &str) {
        let fields = [
            ("borrower", to),
            ("loan_actions", action),
            ("loan_resources", resources),
            ("last_day", "2031-03-31"),
        ];
        self.world
            .signed_in(from)
            .submit("/account/delegations/lab-reports?type=report", &fields)
            .assert_at("/account/delegations");
    }
}
