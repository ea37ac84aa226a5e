using System.Diagnostics;
using Akka.Actor;
using SdeCluster.Protocol;

namespace SdeCluster.ChainNode;

/// <summary>Speaks for one process: offers its threads to the coordinator, starts the chains it is given, and reports on them.</summary>
internal sealed class NodeActor : ReceiveActor, IWithTimers
{
    private const double SecondsThatRateRemembers = 2;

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
        _node = node;
        _threads = threads;
        _coordinator = coordinator;
        _chains = chains;
        Receive<RunChain>(Run);
        Receive<StopChain>(stop => chains.Tell(stop));
        Receive<ChainProgress>(OnProgress);
        Receive<ChainEnded>(OnEnded);
        Receive<Terminated>(OnTerminated);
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

    private void Run(RunChain run)
    {
        if (_drainRequester is null)
        {
            _chains.Tell(run);
        }
        else
        {
            Ended(new ChainEnded { Progress = new ChainProgress { Chain = run.Chain } });
        }
    }

    private void OnProgress(ChainProgress progress)
    {
        if (_running.TryGetValue(Sender, out var before))
        {
            _iterations += Math.Max(0, progress.Iteration - before.Iteration);
        }
        else
        {
            Context.Watch(Sender);
            if (_drainRequester is not null)
            {
                // It was still starting when the others were told to stop.
                Sender.Tell(new StopChain { Chain = progress.Chain });
            }
        }

        _running[Sender] = progress;
    }

    private void OnEnded(ChainEnded ended)
    {
        Context.Unwatch(Sender);
        _running.Remove(Sender);
        Ended(ended);
    }

    private void OnTerminated(Terminated terminated)
    {
        if (_running.Remove(terminated.ActorRef, out var progress))
        {
            Ended(
                new ChainEnded
                {
                    Progress = progress,
                    Outcome = ChainEnded.Types.Outcome.Failed,
                    Error = "The chain's actor stopped unexpectedly.",
                }
            );
        }
    }

    private void Report()
    {
        var seconds = _sinceReport.Elapsed.TotalSeconds;
        var weightOfPast = Math.Exp(-seconds / SecondsThatRateRemembers);
        _iterationsPerSecond = double.Lerp(_iterations / seconds, _iterationsPerSecond, weightOfPast);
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
