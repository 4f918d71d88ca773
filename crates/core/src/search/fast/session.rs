//! One learning search for plans that reach certain nodes, under changing assumptions.

use super::ascent::Ascent;
use super::chooser::{Chooser, Move};
use super::debts::{Debts, Due};
use super::engine::{ASSUMPTION_LEVEL, Contradiction, Engine, Literal, Variable};
use super::narrator::{Narrator, Scene};
use super::network::{Meaning, Network};
use super::objective::Objective;
use crate::search::monitor::Monitor;
use crate::{Conflict, Outcome};

/// The shortest run between restarts, in contradictions.
const RESTART_UNIT: u32 = 64;

pub(super) enum Answer {
    /// A valid plan of this cost. The monitor has been offered it.
    Plan(u32),
    /// Not all of these variables can be as assumed.
    Core(Vec<Variable>),
    /// There is no plan, whatever is assumed.
    Impossible,
    /// The effort is spent.
    Undecided,
}

/// A contradiction, with its cause on the map if that is known.
type Failure = (Contradiction, Option<Conflict>);

pub(super) struct Session<'a> {
    pub network: &'a Network<'a>,
    pub monitor: &'a Monitor,
    pub engine: Engine,
    /// The blocks that a plan costs.
    pub cost: Objective,
    /// How many more branches may be explored. `u32::MAX` never runs out.
    pub effort: u32,
    chooser: Chooser<'a>,
    narrator: Narrator<'a>,
    debts: Debts<'a>,
    impossible: bool,
}

impl<'a> Session<'a> {
    /// Plans may be asked to reach any of `nodes`; all others count as skipped.
    pub fn new(network: &'a Network<'a>, monitor: &'a Monitor, nodes: &[u32]) -> Self {
        let problem = network.problem;
        let mut engine = Engine::new(network.variables());
        let mut tallies = Vec::with_capacity(network.bundles.len());
        for (id, bundle) in (0..).zip(&network.bundles) {
            let (unused, arcs) = (network.used(id).no(), network.arcs(id));
            let built: Vec<_> = bundle.edges.iter().map(|edge| network.built(*edge)).collect();
            engine.add_definition(unused, built.iter().copied());
            engine.add_definition(unused, arcs.iter().map(|arc| arc.variable));
            tallies.push(engine.add_counter(built));
        }

        let unusable = (0..)
            .zip(&problem.edges)
            .filter(|(_, edge)| !edge.usable)
            .map(|(id, _)| network.built(id));
        for variable in unusable.chain([network.skipped(problem.root)]) {
            engine.choose(variable.no());
        }
        let mut listed = vec![false; problem.areas.len()];
        nodes.iter().for_each(|node| listed[*node as usize] = true);
        for node in problem.nodes().filter(|node| !listed[*node as usize]) {
            engine.choose(network.skipped(node).yes());
        }
        let (chooser, narrator) =
            (Chooser::new(network, tallies, nodes.to_vec()), Narrator::new(network, monitor));
        let (cost, debts) = (Objective::default(), Debts::new(network));
        Self {
            network,
            monitor,
            engine,
            cost,
            effort: u32::MAX,
            chooser,
            narrator,
            debts,
            impossible: false,
        }
    }

    /// Plans must reach all of `nodes`.
    pub fn requiring(network: &'a Network<'a>, monitor: &'a Monitor, nodes: &[u32]) -> Self {
        let mut session = Self::new(network, monitor, nodes);
        session.insist(nodes.iter().map(|node| network.skipped(*node).no()));
        session.price(nodes);
        session
    }

    /// Goes back to the facts, with some new ones.
    pub fn insist(&mut self, facts: impl IntoIterator<Item = Literal>) {
        self.engine.backtrack(0);
        for fact in facts {
            self.impossible |= !self.engine.choose(fact);
        }
        self.impossible |= self.engine.propagate(self.network).is_err();
    }

    /// Adds that one of these literals holds.
    pub fn require_one_of(&mut self, literals: Vec<Literal>) {
        self.insist([]);
        self.impossible |= self.engine.add_clause(literals, false).is_err();
        self.insist([]);
    }

    /// Sets up `cost`, whose bound holds for plans that reach all of `nodes`.
    pub fn price(&mut self, nodes: &[u32]) {
        self.insist([]);
        let network = self.network;
        let ascent = Ascent::new(network, nodes, |arc| !self.engine.holds(arc.no()));
        self.cost = Objective::default();
        self.cost.bound = ascent.bound.into();
        for arc in (0..network.bundles.len() as u32).flat_map(|bundle| network.arcs(bundle)) {
            self.cost.charge(arc.variable, ascent.left_to_pay(&arc).into());
        }
        for (bundle, tally) in network.bundles.iter().zip(&self.chooser.tallies) {
            self.cost.charge_second(&mut self.engine, *tally, bundle.cost.into());
        }
        for cut in ascent.cuts {
            self.require_one_of(
                cut.arcs
                    .iter()
                    .map(|arc| arc.yes())
                    .chain([network.skipped(cut.node).yes()])
                    .collect(),
            );
            let counter = self.engine.add_counter(cut.arcs);
            self.cost.charge_second(&mut self.engine, counter, cut.charge.into());
        }
    }

    /// Looks for a valid plan in which all the assumptions hold.
    pub async fn solve(&mut self, assumptions: &[Literal]) -> Answer {
        self.insist([]);
        self.narrator.bound = self.cost.bound as u32;
        self.narrator.restart();
        let (mut restarts, mut until_restart) = (0, RESTART_UNIT);
        loop {
            self.monitor.leave_to_go_on().await;
            if self.effort == 0 {
                return Answer::Undecided;
            }
            self.effort -= u32::from(self.effort < u32::MAX);
            let (contradiction, conflict) = match self.dive(assumptions) {
                Ok(answer) => return answer,
                Err(failure) => failure,
            };
            let scene = self.narrator.observe(&self.engine, &contradiction, conflict);
            if self.engine.level() <= ASSUMPTION_LEVEL {
                let core = self.engine.blame(contradiction);
                return self.refute(scene, core);
            }

            let lesson = self.engine.learn(contradiction);
            self.chooser.note_trouble(&self.engine.involved);
            self.narrator.lesson(scene, lesson, self.engine.level());
            until_restart -= 1;
            if until_restart == 0 {
                restarts += 1;
                until_restart = RESTART_UNIT * luby(restarts + 1);
                self.restart();
            }
        }
    }

    fn restart(&mut self) {
        self.chooser.restart();
        self.narrator.restart();
        self.engine.backtrack(ASSUMPTION_LEVEL);
        if self.engine.is_cluttered() {
            self.insist([]);
            if !self.impossible {
                self.engine.thin_out();
            }
        }
    }

    fn refute(&mut self, scene: Scene, core: Vec<Variable>) -> Answer {
        self.impossible |= core.is_empty();
        let hopeless = self.impossible && self.monitor.score().is_none();
        self.narrator
            .conclude(scene, if hopeless { Outcome::Disconnected } else { Outcome::Pruned });
        if self.impossible { Answer::Impossible } else { Answer::Core(core) }
    }

    /// Decides until there is an answer or a contradiction.
    fn dive(&mut self, assumptions: &[Literal]) -> Result<Answer, Failure> {
        let plain = |contradiction| (contradiction, None);
        if self.impossible {
            return Ok(self.refute(Scene::default(), Vec::new()));
        }
        loop {
            self.engine.propagate(self.network).map_err(plain)?;
            if self.engine.level() == 0 {
                self.engine.open_level();
                for &assumption in assumptions {
                    if !self.engine.choose(assumption) {
                        let mut core = self.engine.blame(vec![assumption]);
                        core.push(assumption.variable());
                        return Ok(self.refute(Scene::default(), core));
                    }
                    self.engine.propagate(self.network).map_err(plain)?;
                }
            }
            match self.debts.due(&self.engine, &self.chooser.tallies) {
                Some(Due::Default(clause, flaw)) => {
                    let conflict =
                        Conflict::CutOff { by: flaw.culprits.clone(), place: flaw.place };
                    self.add_failed(clause, Some(conflict))?;
                }
                Some(Due::Remedy(remedy)) => self.decide(remedy),
                None => match self.chooser.next(&self.engine, &self.cost) {
                    Move::Decide(literal) => self.decide(literal),
                    Move::DeadEnd(clause) => self.add_failed(clause, None)?,
                    Move::Complete => {
                        if let Some(answer) = self.finish() {
                            return Ok(answer);
                        }
                    }
                },
            }
        }
    }

    fn decide(&mut self, literal: Literal) {
        self.engine.open_level();
        self.engine.choose(literal);
    }

    /// Adds a clause that the decisions so far fail.
    fn add_failed(
        &mut self,
        clause: Vec<Literal>,
        conflict: Option<Conflict>,
    ) -> Result<(), Failure> {
        let scene = self.narrator.observe(&self.engine, &clause, conflict);
        match self.engine.add_clause(clause, true) {
            Ok(Some(lesson)) => {
                self.narrator.lesson(scene, lesson, self.engine.level());
                Ok(())
            }
            Ok(None) => Ok(()),
            Err(contradiction) => Err((contradiction, scene.conflict)),
        }
    }

    /// With all wanted nodes linked: the plan, unless it has a flaw, which becomes a debt.
    fn finish(&mut self) -> Option<Answer> {
        let (network, engine) = (self.network, &self.engine);
        let tree: Vec<u32> = engine
            .yeses()
            .iter()
            .filter_map(|variable| match network.meaning(*variable) {
                Meaning::Built(edge) => Some(edge),
                _ => None,
            })
            .collect();
        let wanted: Vec<u32> = network
            .problem
            .nodes()
            .filter(|node| engine.holds(network.skipped(*node).no()))
            .collect();
        let flaws = network.problem.rules.flaws(&tree, &wanted, usize::MAX);
        if flaws.is_empty() {
            let cost = network.problem.cost(&tree);
            let best = self.monitor.offer(network.problem, &tree, &wanted);
            self.narrator.conclude(
                Scene { tree, conflict: None },
                if best { Outcome::NewBest } else { Outcome::Pruned },
            );
            return Some(Answer::Plan(cost));
        }
        for flaw in flaws {
            flaw.culprits.iter().for_each(|edge| self.chooser.unsettle(*edge));
            self.debts.record(flaw);
        }
        None
    }
}

/// 1, 1, 2, 1, 1, 2, 4, 1, …, counted from 1.
fn luby(place: u32) -> u32 {
    let half = 1 << place.ilog2();
    if place + 1 == 2 * half { half } else { luby(place + 1 - half) }
}
