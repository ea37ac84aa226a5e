using System.Diagnostics;
using Akka.Actor;
using SdeCluster.Protocol;

namespace SdeCluster.ChainNode;

/// <summary>Speaks for one process: offers its threads to the coordinator, starts the chains it is given, and reports on them.</summary>
internal sealed class NodeActor : ReceiveActor, IWithTimers
{
    private static readonly TimeSpan s_reportInterval = TimeSpan.FromMilliseconds(500);

    private readonly string _node;
    private readonly int _threads;
    private readonly IActorRef _coordinator;
    private readonly IActorRef _chains;
    private readonly Dictionary<IActorRef, ChainProgress> _running = [];
    private readonly Stopwatch _sinceReport = Stopwatch.StartNew();
    private IActorRef? _drainRequester;
    private long _iterations;
    private double _iterationsPerSecond;

    public NodeActor(string node, int threads, IActorRef coordinator, IActorRef chains)
    {
        (_node, _threads, _coordinator, _chains) = (node, threads, coordinator, chains);
        Receive<RunChain>(run =>
        {
            if (_drainRequester is null)
            {
                chains.Tell(run);
            }
            else
            {
                Ended(new() { Progress = new() { Chain = run.Chain } });
            }
        });
        Receive<StopChain>(stop => chains.Tell(stop));
        Receive<ChainProgress>(progress =>
        {
            if (!_running.ContainsKey(Sender) && Context.Watch(Sender) is { } chain && _drainRequester is not null)
            {
                chain.Tell(new StopChain { Chain = progress.Chain });
            }

            _iterations += Math.Max(0, progress.Iteration - (_running.GetValueOrDefault(Sender) ?? progress).Iteration);
            _running[Sender] = progress;
        });
        Receive<ChainEnded>(ended =>
        {
            _running.Remove(Context.Unwatch(Sender));
            Ended(ended);
        });
        Receive<Terminated>(terminated =>
        {
            if (_running.Remove(terminated.ActorRef, out var progress))
            {
                Ended(
                    new()
                    {
                        Progress = progress,
                        Outcome = ChainEnded.Types.Outcome.Failed,
                        Error = "The chain's actor stopped unexpectedly.",
                    }
                );
            }
        });
        Receive<Signal>(signal => signal == Signal.Drain, _ => Drain());
        Receive<Signal>(_ => Report());
    }

    internal enum Signal
    {
        Report,

        /// <summary>Checkpoint and stop every chain, and take no more. The answer comes when none is left.</summary>
        Drain,
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() =>
        Timers.StartPeriodicTimer(Signal.Report, Signal.Report, TimeSpan.Zero, s_reportInterval);

    // The rate is averaged over about two seconds.
    private void Report()
    {
        var seconds = _sinceReport.Elapsed.TotalSeconds;
        _iterationsPerSecond = double.Lerp(_iterations / seconds, _iterationsPerSecond, Math.Exp(-seconds / 2));
        _iterations = 0;
        _sinceReport.Restart();
        _coordinator.Tell(
            new NodeReport
            {
                Node = _node,
                Threads = _threads,
                Draining = _drainRequester is not null,
                Chains = { _running.Values },
                MemoryBytes = Environment.WorkingSet,
                IterationsPerSecond = _iterationsPerSecond,
            }
        );
    }

    private void Ended(ChainEnded ended)
    {
        ended.Node = _node;
        _coordinator.Tell(ended);
        AnswerIfDrained();
    }

    private void Drain()
    {
        _drainRequester = Sender;
        Report();
        foreach (var progress in _running.Values)
        {
            _chains.Tell(new StopChain { Chain = progress.Chain });
        }

        AnswerIfDrained();
    }

    private void AnswerIfDrained()
    {
        if (_running.Count == 0)
        {
            _drainRequester?.Tell(Akka.Done.Instance);
        }
    }
}
