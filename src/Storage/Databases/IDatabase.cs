using System.Data.Common;
using LinqToDB;

namespace SdeCluster.Storage.Databases;

/// <summary>Where a process's actors keep their events and snapshots.</summary>
public interface IDatabase : IDisposable
{
    /// <summary>
    /// The layout of the tables and of what is in them. A database from a newer version is refused. One from an older
    /// version is read as it is, and marked on opening, since that version could not use what will be added.
    /// </summary>
    const int Format = 3;

    DataOptions Options { get; }

    /// <summary>Several processes can use it at once.</summary>
    bool Shared { get; }

    /// <summary>A connection for statements of our own, which the caller disposes.</summary>
    Task<DbConnection> Open(CancellationToken cancellation);

    /// <summary>Gives back the space of deleted rows, while other work goes on.</summary>
    Task Reclaim(CancellationToken cancellation);
}
