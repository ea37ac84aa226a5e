using Akka.Actor;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Sweeps;

/// <summary>Stores an event of a sweep, and then calls back unless another event has deleted the sweep by then.</summary>
internal delegate void Recorder(string sweep, SweepEvent e, Action? then = null);

/// <summary>Asks the members for all the work that is no chain: preparing, summaries and results. It records their answers.</summary>
internal sealed class Dispatcher(SweepRegister register, IActorRef coordinator, IActorRef aggregators, Recorder record)
{
    // A sweep's next series is prepared once it has fewer chains in hand than this, so preparing keeps just ahead of sampling.
    private const int ChainsInHandPerThread = 4;

    /// <param name="threads">Those that sample, in the whole cluster.</param>
    /// <param name="now">The time.</param>
    public void Dispatch(int threads, DateTimeOffset now)
    {
        threads = Math.Max(1, threads);
        StartPreparing(threads);
        foreach (var work in register.Active.Values)
        {
            if (work.Preparing.UnderWay > 0)
            {
                work.Preparing.Stop(everything: false).ForEach(Send);
                work.Preparing.DueRequests(now).ToList().ForEach(Send);
            }

            if (work.AwaitsAggregators)
            {
                AskAggregators(work, threads, now);
            }
        }
    }

    /// <summary>Before a sweep is deleted.</summary>
    public void Drop(string key) =>
        register.Active.GetValueOrDefault(key)?.Preparing.Stop(everything: true).ForEach(Send);

    public void OnPreparing(PreparingReport report)
    {
        if (register.Active.GetValueOrDefault(report.Sweep)?.Preparing.Note(report) is { } failure)
        {
            Send(new StopPreparing { Sweep = report.Sweep, First = report.First });
            OnPrepared(failure);
        }
    }

    public void OnPrepared(PreparingEnded ended)
    {
        var outcome = ended.Outcome;
        if (!register.Active.TryGetValue(ended.Sweep, out var work) || !work.Preparing.End(outcome.First))
        {
            return;
        }

        if (ended.Error == "")
        {
            record(work.Id, new SweepEvent { SeriesPrepared = outcome }, () =>
                register.All[work.Id].OnPrepared(outcome)
            );
            return;
        }

        foreach (var series in Enumerable.Range(outcome.First, outcome.Count).Where(work.Ledger.NeedsPreparing))
        {
            var failed = new SeriesPublished { Series = series, Error = $"It could not be prepared. {ended.Error}" };
            record(work.Id, new SweepEvent { SeriesPublished = failed });
        }
    }

    public void OnSummarised(ModelSummarised summary)
    {
        if (!register.Active.TryGetValue(summary.Model.Sweep, out var work))
        {
            return;
        }

        var job = work.Ledger.JobOf(summary.Model);
        var isCurrent =
            summary.Model.Equals(work.Ledger.ModelOf(job))
            && summary.Iterations == work.Ledger.LengthOf(job)
            && summary.Replicates.SequenceEqual(work.FinishedReplicates(job));
        if (!isCurrent || !work.Unsummarised.ContainsKey(job))
        {
            return;
        }

        work.Unsummarised.Remove(job);
        record(work.Id, new SweepEvent { ModelSummarised = summary }, () =>
        {
            if (work.Ledger.AwaitsDecision(summary.Model.Series))
            {
                work.Undecided.Add(summary.Model.Series);
            }
        });
    }

    public void OnLacking(DrawsLacking lacking)
    {
        if (!register.Active.TryGetValue(lacking.Model.Sweep, out var work))
        {
            return;
        }

        var job = work.Ledger.JobOf(lacking.Model);
        if (!work.Unsummarised.ContainsKey(job))
        {
            return;
        }

        foreach (var replicate in lacking.Replicates)
        {
            var chain = work.Ledger.Agenda.Chain(job, replicate);
            work.Replay.Add(chain);
            work.Set(chain, ChainState.Waiting);
        }
    }

    public void OnAssembled(SeriesAssembled answer)
    {
        if (!register.Active.TryGetValue(answer.Sweep, out var work) || work.Plan != answer.Plan)
        {
            return;
        }

        var wasAwaited = work.Assembling.Remove(answer.Outcome.Series);
        if (wasAwaited)
        {
            record(work.Id, new SweepEvent { SeriesPublished = answer.Outcome }, () =>
            {
                foreach (var request in work.Ledger.SpentDraws(answer.Outcome.Series))
                {
                    Send(request);
                }
            });
        }
    }

    private void Send(object request) => aggregators.Tell(request, coordinator);

    private void StartPreparing(int threads)
    {
        var room = threads - register.Active.Values.Sum(work => work.Preparing.UnderWay);
        for (; room > 0 && Neediest(threads) is { } work; room--)
        {
            work.Preparing.StartAnother();
        }
    }

    private SweepWork? Neediest(int threads) =>
        register
            .Active.Values.Where(work =>
                work.Preparing.CanStartAnother && work.Waiting < ChainsInHandPerThread * threads
            )
            .MinBy(work => (-work.Ledger.Priority, work.Preparing.UnderWay, work.Running + work.Waiting));

    private void AskAggregators(SweepWork work, int threads, DateTimeOffset now)
    {
        foreach (var request in work.DueSummaries(now))
        {
            if (request.Replicates.Count > 0)
            {
                Send(request);
            }
            else
            {
                coordinator.Tell(
                    new ModelSummarised
                    {
                        Model = request.Model,
                        Iterations = request.Iterations,
                        Error = "Every chain failed.",
                    }
                );
            }
        }

        foreach (var round in work.DueRounds())
        {
            record(work.Id, new SweepEvent { RoundPlanned = round }, () =>
                register.All[work.Id].BeginRound(round.Series)
            );
        }

        foreach (var request in work.DueResults(threads, now))
        {
            Send(request);
        }
    }
}
