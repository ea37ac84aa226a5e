using System.Collections.Immutable;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;

namespace SdeCluster.Protocol.Routing;

/// <summary>How chains and aggregators are found in the cluster.</summary>
internal static class Shards
{
    public const string Chains = "chains";
    public const string Aggregators = "aggregators";

    // No sweep's id starts with either.
    private const char SeriesMark = '_';
    private const char PreparerMark = '.';

    /// <summary>The name of one life of a process, which is also the name of its shard of chains.</summary>
    public static string NodeId(UniqueAddress node) => $"{node.Uid:x8}";

    /// <summary>Whether an entity among the aggregators stands for a whole series, and not for one model.</summary>
    public static bool IsSeries(string entity) => entity.StartsWith(SeriesMark);

    public static bool IsPreparer(string entity) => entity.StartsWith(PreparerMark);

    /// <summary>Aggregators are spread by hash, since their work is small and even.</summary>
    public static IMessageExtractor AggregatorExtractor(int shards) =>
        HashCodeMessageExtractor.Create(shards, AggregatorOf);

    private static string? AggregatorOf(object message) =>
        message switch
        {
            DrawsMade made => made.Chain.Model.Text,
            SummariseModel request => request.Model.Text,
            DropDraws request => request.Model.Text,
            AssembleSeries request => $"{SeriesMark}{request.Sweep}_{request.Series}",
            PrepareSeries request => $"{PreparerMark}{request.Sweep}_{request.First}",
            StopPreparing request => $"{PreparerMark}{request.Sweep}_{request.First}",
            _ => null,
        };

    /// <summary>
    /// A node has one shard of chains, named after it. Hashing would ignore that chains differ in cost and nodes in
    /// size, so the coordinator chooses the node and the node asks its own region.
    /// </summary>
    public sealed class ChainExtractor(string node) : IMessageExtractor
    {
        public string? EntityId(object message) =>
            message switch
            {
                RunChain run => run.Chain.Text,
                StopChain stop => stop.Chain.Text,
                _ => null,
            };

        public object EntityMessage(object message) => message;

        public string ShardId(object message) => node;

        public string ShardId(string entityId, object? messageHint = null) => node;
    }

    /// <summary>Puts a shard on the node that first asks for it, and leaves it there.</summary>
    public sealed class RequesterAllocation : IShardAllocationStrategy
    {
        public Task<IActorRef> AllocateShard(
            IActorRef requester,
            string shardId,
            IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations
        ) => Task.FromResult(requester);

        public Task<IImmutableSet<string>> Rebalance(
            IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations,
            IImmutableSet<string> rebalanceInProgress
        ) => Task.FromResult<IImmutableSet<string>>([]);
    }
}
