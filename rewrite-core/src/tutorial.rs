//! A tour of the engine, on a vending machine. Each block runs as a test.
//!
//! # Terms
//!
//! A [`Signature`](crate::Signature) declares sorts and operators. Coins and goods are items, and
//! any items together are a tray. Putting trays together is associative and commutative, so a tray
//! is a multiset, and trays with the same contents are the same [`Term`](crate::Term).
//!
//! ```
//! use rewrite_core::{Engine, Expr, OpDecl, Signature, Sort, System};
//!
//! let mut builder = Signature::builder();
//! let [item, tray] = ["Item", "Tray"].map(|name| builder.sort(name));
//! builder.subsort(item, tray);
//! let coin = builder.op(OpDecl::new("coin", [Sort::NAT], item));
//! let tea = builder.op(OpDecl::new("tea", [], item));
//! let empty = builder.op(OpDecl::new("empty", [], tray));
//! let both = builder.op(OpDecl::new("tray", [tray, tray], tray).assoc().comm().identity(empty));
//! let mut engine = Engine::new(&System::new(builder.build()?))?;
//!
//! let ten = Expr::app(coin, [Expr::int(10)]);
//! let one = engine.term(&Expr::app(both, [tea.into(), ten.clone(), empty.into()]))?;
//! let other = engine.term(&Expr::app(both, [ten, tea.into()]))?;
//! assert_eq!(one, other);
//! assert_eq!(engine.view(&one)?.to_string(), "tray(coin(10), tea)");
//! assert_eq!(engine.view(&one)?.sort(), tray);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! An [`Expr`](crate::Expr) is a term as written. A `Term` is a handle on a normal form inside one
//! engine: it keeps the term alive, and any other engine refuses it.
//!
//! # Equations, rules and search
//!
//! [`Equation`](crate::Equation)s compute, and every term is kept in normal form.
//! [`Rule`](crate::Rule)s are steps, among which there can be a choice. Both can be built in code,
//! as on the [front page](crate), or read from [Maude's syntax](crate::maude).
//!
//! ```
//! use rewrite_core::{Engine, Run, Search, maude::Module};
//!
//! let module = Module::parse(
//!     "mod VENDING is
//!        protecting NAT .
//!        sort Tray .
//!        op coin : Nat -> Tray .
//!        ops tea cake : -> Tray .
//!        op __ : Tray Tray -> Tray [assoc comm] .
//!        eq coin(M:Nat) coin(N:Nat) = coin(M:Nat + N:Nat) .
//!        crl [tea] : coin(N:Nat) => tea coin(sd(N:Nat, 15)) if N:Nat >= 15 .
//!        crl [cake] : coin(N:Nat) => cake coin(sd(N:Nat, 25)) if N:Nat >= 25 .
//!      endm",
//! )?;
//! let mut engine = Engine::new(module.system())?;
//! let start = engine.term(&module.term("coin(20) coin(20)")?)?;
//! assert_eq!(engine.successors(&start)?.len(), 2);
//!
//! // One run takes the first rule that applies, and can be watched.
//! let mut seen = Vec::new();
//! let watched = Run::new().observe(|_rule, term| seen.push(module.display(term).to_string()));
//! engine.run_with(&start, watched)?;
//! assert_eq!(seen, ["tea coin(25)", "tea tea coin(10)"]);
//!
//! // All runs together end in one of two ways.
//! assert_eq!(engine.normal_forms(&start)?.terms.len(), 2);
//!
//! // A search finds a shortest way to a state that passes a test: here, one without change.
//! let spent = module.term("coin(0) T:Tray")?;
//! let search = Search::new().goal(|engine, state| Ok(engine.matches(&spent, &[], state)?.count() > 0));
//! let report = engine.search(&start, &search)?;
//! assert_eq!(report.witnesses[0].as_ref().map(Vec::len), Some(2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Your own operators
//!
//! A closure can compute an operator, or decide a condition.
//!
//! ```
//! use rewrite_core::{Engine, Equation, Expr, OpDecl, Signature, Sort, System};
//!
//! let mut builder = Signature::builder();
//! let on_menu = builder.op(OpDecl::predicate("onMenu", [Sort::STRING], |args| {
//!     matches!(args[0].as_str(), Some("tea" | "cake"))
//! }));
//! let shout = builder.op(OpDecl::new("shout", [Sort::STRING], Sort::STRING)
//!     .computed_by(|args| Ok(args[0].as_str().map(|text| text.to_uppercase().into()))));
//! let order = builder.op(OpDecl::new("order", [Sort::STRING], Sort::STRING).total());
//! let mut system = System::new(builder.build()?);
//! let of_wish = |op| Expr::app(op, [Expr::var("Wish", Sort::STRING)]);
//! system.add_equation(Equation::new(of_wish(order), of_wish(shout)).when(of_wish(on_menu)));
//!
//! let mut engine = Engine::new(&system)?;
//! let answer = engine.term(&Expr::app(order, [Expr::string("tea")]))?;
//! assert_eq!(engine.view(&answer)?.as_str(), Some("TEA"));
//! let refusal = engine.term(&Expr::app(order, [Expr::string("gin")])).unwrap_err();
//! assert_eq!(refusal.to_string(), r#"no equation applies to `order("gin")`"#);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Limits and cancelling
//!
//! Work that does not end meets one of the [`Limits`](crate::Limits), and another thread can stop
//! it through a [`Monitor`](crate::Monitor). The engine stays usable after either.
//!
//! ```
//! use rewrite_core::{Engine, Error, Limit, maude::Module};
//!
//! let module = Module::parse("mod COUNT is pr NAT . sort S . op at : Nat -> S .
//!                             rl at(N:Nat) => at(N:Nat + 1) . endm")?;
//! let mut engine = Engine::new(module.system())?;
//! let start = engine.term(&module.term("at(0)")?)?;
//!
//! let mut limits = engine.limits();
//! limits.steps = 1000;
//! engine.set_limits(limits);
//! let stopped = engine.run(&start).unwrap_err();
//! assert!(matches!(stopped, Error::LimitReached { limit: Limit::Steps(1000), .. }));
//!
//! limits.steps = u64::MAX;
//! engine.set_limits(limits);
//! let monitor = engine.monitor();
//! let running = std::thread::spawn(move || engine.run(&start));
//! monitor.cancel();
//! assert_eq!(running.join().unwrap(), Err(Error::Cancelled));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The crate's `examples` folder has an algebraic simplifier, a protocol check, and the semantics
//! of a small language.
