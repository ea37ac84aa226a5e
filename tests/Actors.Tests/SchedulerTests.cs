using Akka.Actor;
using SdeCluster.Coordinator.Scheduling;
using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using Outcome = SdeCluster.Protocol.ChainEnded.Types.Outcome;

namespace SdeCluster.Actors.Tests;

/// <summary>The scheduler against simulated nodes, in simulated time. A chain with M bases costs M seconds.</summary>
public class SchedulerTests
{
    private const double Tick = 0.5;

    private readonly Dictionary<string, SweepWork> _sweeps = [];
    private readonly Dictionary<string, (int Threads, List<ChainKey> Chains)> _nodes = [];
    private readonly Dictionary<ChainKey, double> _done = [];
    private readonly Queue<(string Node, object Message)> _mail = [];
    private readonly Scheduler _scheduler;
    private DateTimeOffset _now = DateTimeOffset.UnixEpoch;

    public SchedulerTests() => _scheduler = new(_sweeps, (worker, message) => _mail.Enqueue((worker.Id, message)));

    [Fact]
    public void Unequal_nodes_finish_unequal_chains_close_to_the_ideal_time()
    {
        (_nodes["small"], _nodes["medium"], _nodes["large"]) = ((1, []), (4, []), (11, []));
        var sweep = Submit("a", [.. Enumerable.Range(1, 10).Select(i => 20 * i)], chains: 8);

        var seconds = RunUntil(() => Finished(sweep));

        Assert.InRange(seconds / (8 * 1100 / 16.0), 1, 1.05);
    }

    [Fact]
    public void A_node_that_joins_takes_a_chain_that_was_sharing_a_thread()
    {
        _nodes["first"] = (1, []);
        Submit("a", [400], chains: 2);
        RunUntil(() => _nodes["first"].Chains.Count == 2);

        _nodes["second"] = (4, []);

        Assert.InRange(RunUntil(() => _nodes["second"].Chains.Count == 1), 0, 2);
        Assert.Single(_nodes["first"].Chains);
    }

    [Fact]
    public void A_small_sweep_gets_half_of_a_cluster_that_a_large_one_has_filled()
    {
        _nodes["node"] = (4, []);
        Submit("large", [500], chains: 100);
        RunUntil(() => _done.Values.Sum() > 20);

        var small = Submit("small", [5], chains: 8);

        Assert.InRange(RunUntil(() => Finished(small)), 10, 25);
        Assert.InRange(_nodes["node"].Chains.Count, 4, 8);
    }

    [Fact]
    public void Higher_priorities_take_the_whole_cluster_share_it_and_then_give_it_back()
    {
        _nodes["node"] = (4, []);
        var low = Submit("low", [500], chains: 100);
        RunUntil(() => _done.Values.Sum() > 20);

        var first = Submit("first", [40], chains: 12, priority: 1);
        var second = Submit("second", [40], chains: 12, priority: 1);

        Assert.InRange(RunUntil(() => (low.Running, first.Running, second.Running) == (0, 4, 4)), 0, 5);
        Assert.InRange(RunUntil(() => Finished(first) && Finished(second)) / (24 * 40 / 4.0), 0.97, 1.05);
        Assert.InRange(RunUntil(() => low.Running == 8), 0, 1);
    }

    [Fact]
    public void A_small_urgent_sweep_shares_no_thread_and_leaves_none_idle()
    {
        _nodes["node"] = (4, []);
        var low = Submit("low", [500], chains: 100);
        RunUntil(() => _done.Values.Sum() > 20);

        var urgent = Submit("urgent", [100], chains: 3, priority: 5);

        RunUntil(() => (low.Running, urgent.Running) == (1, 3));
        Assert.InRange(RunUntil(() => Finished(urgent)), 97, 101);
    }

    [Fact]
    public void A_node_that_joins_goes_to_crowded_higher_chains_and_not_to_waiting_lower_ones()
    {
        _nodes["first"] = (4, []);
        var low = Submit("low", [500], chains: 100);
        var high = Submit("high", [100], chains: 8, priority: 1);
        RunUntil(() => high.Running == 8);

        _nodes["second"] = (4, []);

        Assert.InRange(RunUntil(() => low.Running == 0 && _nodes.Values.All(node => node.Chains.Count == 4)), 0, 3);
        Assert.InRange(RunUntil(() => Finished(high)), 95, 101);
    }

    [Fact]
    public void A_lost_nodes_chains_run_at_once_even_on_full_nodes()
    {
        (_nodes["lost"], _nodes["left"]) = ((1, []), (1, []));
        Submit("a", [500], chains: 10);
        RunUntil(() => _done.Values.Sum() > 5);

        _nodes.Remove("lost", out var lost);

        Assert.InRange(
            RunUntil(() => lost.Chains.TrueForAll(_nodes["left"].Chains.Contains)),
            0,
            Scheduler.LeaseLife.TotalSeconds + 1
        );
    }

    [Fact]
    public void A_chain_that_takes_down_every_node_is_given_up()
    {
        var sweep = Submit("a", [500], chains: 1);
        for (var life = 0; life < Setbacks.MostLosses; life++)
        {
            Assert.Empty(_scheduler.Abandoned);
            var before = _done.Values.Sum();
            _nodes[$"{life}"] = (1, []);
            RunUntil(() => _done.Values.Sum() > before + 1);
            _nodes.Clear();
            RunUntil(() => sweep.Running == 0);
        }

        Assert.Contains("memory", Assert.Single(_scheduler.Abandoned).Cause);
    }

    private static bool Finished(SweepWork sweep) =>
        Enumerable.Range(0, sweep.Ledger.ChainCount).All(chain => sweep.StateOf(chain) == ChainState.Done);

    private static ChainProgress Progress(ChainKey chain) => new() { Chain = chain, Iterations = 100 };

    private SweepWork Submit(string id, int[] bases, int chains, int priority = 0)
    {
        var settings = SettingsRules.Resolve(
            new SweepSettings
            {
                Preset = Preset.Paper,
                Bases = bases,
                Chains = chains,
                Iterations = 100,
            }
        );
        var submitted = new SweepSubmitted
        {
            SettingsJson = Json.Write(settings),
            SeriesNames = { "x" },
            Handling = new() { Priority = priority },
        };
        var ledger = new SweepLedger(new SweepEvent { Sweep = id, Submitted = submitted });
        ledger.Apply(new SweepEvent { SeriesPrepared = new() { Count = 1 } });
        return _sweeps[id] = new(ledger);
    }

    private double RunUntil(Func<bool> condition)
    {
        var start = _now;
        for (; !condition(); _now = _now.AddSeconds(Tick))
        {
            Assert.InRange((_now - start).TotalSeconds, 0, 5000);
            foreach (var (id, (threads, chains)) in _nodes)
            {
                var share = Tick * Math.Min(1, (double)threads / chains.Count);
                foreach (
                    var chain in chains
                        .Where(chain => (_done[chain] = _done.GetValueOrDefault(chain) + share) >= chain.Model.Bases)
                        .ToList()
                )
                {
                    End(id, chain, Outcome.Finished);
                }

                _scheduler.OnReport(
                    new()
                    {
                        Node = id,
                        Threads = threads,
                        Chains = { chains.Select(Progress) },
                    },
                    Nobody.Instance,
                    _now
                );
            }

            _scheduler.Review(_now);
            Deliver();
        }

        return (_now - start).TotalSeconds;
    }

    private void Deliver()
    {
        while (_mail.TryDequeue(out var mail))
        {
            if (mail.Message is StopChain stop && _nodes.ContainsKey(mail.Node))
            {
                End(mail.Node, stop.Chain, Outcome.Stopped);
                _scheduler.Assign(_now);
            }
            else if (mail.Message is RunChain run)
            {
                _nodes.GetValueOrDefault(mail.Node).Chains?.Add(run.Chain);
            }
        }
    }

    private void End(string node, ChainKey chain, Outcome outcome)
    {
        _nodes[node].Chains.Remove(chain);
        _scheduler.OnEnded(
            new()
            {
                Node = node,
                Outcome = outcome,
                Progress = Progress(chain),
            },
            _now
        );
    }
}
